package dev.telestion.resolver.plan;

import dev.telestion.common.UserFacingException;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.model.ExecSettings;
import dev.telestion.resolver.model.Readiness;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.spi.LoadedSource;
import io.vertx.core.Verticle;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a member runs. A fingerprint differs if the code does. */
public sealed interface Workload {
  boolean runsLike(Workload other);

  /** Makes one instance of a verticle from the classes of a loader. */
  interface Constructor {
    Verticle instantiate(ClassLoader loader) throws Exception;
  }

  /** An optional member whose archive cannot be had yet. */
  record Unavailable(UserFacingException cause) implements Workload {
    @Override
    public boolean runsLike(Workload other) {
      return other instanceof Unavailable;
    }

    public String reason() {
      return cause.toString();
    }

    /** Whether it is the running version itself that no longer passes. */
    public boolean wasRunning() {
      return cause instanceof RunningVersionRefused;
    }
  }

  /** A script, and where it was read from. */
  record ScriptConstructor(Path file, @Nullable Path archive, LoadedSource.Script script)
      implements Constructor {
    @Override
    public Verticle instantiate(ClassLoader loader) {
      return script.instantiate(loader);
    }
  }

  /**
   * A verticle in a JVM of its own.
   *
   * @param vertx null if it runs on the launcher's Vert.x
   */
  record OwnProcess(InProcess verticle, List<String> javaOptions, @Nullable OwnVertx vertx)
      implements Workload {
    @Override
    public boolean runsLike(Workload other) {
      return other instanceof OwnProcess that
          && verticle.runsLike(that.verticle)
          && javaOptions.equals(that.javaOptions)
          && (vertx == null) == (that.vertx == null);
    }
  }

  record InProcess(
      String fingerprint,
      ServiceOptions options,
      ClassLoaders loaders,
      ClassPath classPath,
      Constructor constructor)
      implements Workload {
    @Override
    public boolean runsLike(Workload other) {
      return other instanceof InProcess that
          && fingerprint.equals(that.fingerprint)
          && options.values().equals(that.options.values());
    }

    /** Whether it is one of the services that come with the launcher. */
    public boolean isBundled() {
      return constructor instanceof VerticleClass main
          && main.name().startsWith("dev.telestion.services.");
    }
  }

  /**
   * A child process.
   *
   * @param inherited the launcher's environment
   * @param settings what the descriptors say
   * @param archive holds the program's files
   * @param probes the programs of its "exec" probes, by the names that they are given there
   * @param doubts what may be wrong with it, to be said if it fails
   */
  record Exec(
      String fingerprint,
      List<String> command,
      Map<String, String> inherited,
      ExecSettings settings,
      Path workingDir,
      @Nullable SharedArchive archive,
      Map<String, Path> probes,
      ProgramScripts scripts,
      List<String> doubts)
      implements Workload {
    @Override
    public boolean runsLike(Workload other) {
      // The program's path and folder differ between two unpacked copies of one archive.
      return other instanceof Exec that
          && fingerprint.equals(that.fingerprint)
          && settings.equals(that.settings);
    }

    public Map<String, String> env() {
      return settings.env();
    }

    public List<Readiness> ready() {
      return Objects.requireNonNullElse(settings.ready(), List.of());
    }
  }
}
