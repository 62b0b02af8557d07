package dev.telestion.resolver.plan;

import dev.telestion.common.UserFacingException;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.model.Readiness;
import dev.telestion.resolver.model.ServiceOptions;
import io.vertx.core.Verticle;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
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
  }

  /**
   * A child process.
   *
   * @param inherited the launcher's environment
   * @param env what the descriptor sets on top of that and of the config
   * @param archive holds the program's files
   */
  record Exec(
      String fingerprint,
      List<String> command,
      Map<String, String> inherited,
      Map<String, String> env,
      Path workingDir,
      List<Readiness> ready,
      @Nullable SharedArchive archive)
      implements Workload {
    @Override
    public boolean runsLike(Workload other) {
      // The program's path and folder differ between two unpacked copies of one archive.
      return other instanceof Exec that
          && fingerprint.equals(that.fingerprint)
          && command.subList(1, command.size()).equals(that.command.subList(1, that.command.size()))
          && env.equals(that.env)
          && ready.equals(that.ready);
    }
  }
}
