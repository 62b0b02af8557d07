package dev.telestion.runtimes.javascript;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.StartException;
import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.Sources;
import io.vertx.core.Verticle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.mozilla.javascript.Context;

/** A script and all that it requires, read up front. */
final class ScriptFiles implements LoadedSource.Script {
  private final Sources sources;
  private final Map<Path, ScriptFile> files = new TreeMap<>();
  private final String fingerprint;

  ScriptFiles(Sources sources) {
    this.sources = sources;
    Deque<ScriptFile> pending = new ArrayDeque<>(List.of(main()));
    Set<ScriptFile> seen = new HashSet<>(pending);
    try (Context context = new Engine().enterContext()) {
      while (!pending.isEmpty()) {
        requiredBy(pending.remove(), context).stream().filter(seen::add).forEach(pending::add);
      }
    }
    StringBuilder all = new StringBuilder();
    files
        .values()
        .forEach(
            file -> all.append(file.name).append(HashedFile.sha256Of(file.text.getBytes(UTF_8))));
    fingerprint = HashedFile.sha256Of(all.toString().getBytes(UTF_8));
  }

  @Override
  public String fingerprint() {
    return fingerprint;
  }

  @Override
  public Verticle instantiate(ClassLoader loader) {
    return new ScriptVerticle(this, loader);
  }

  ScriptFile main() {
    return read(sources.main());
  }

  /** As Node.js finds it, except that a bare name may also be a file beside the script. */
  synchronized Optional<ScriptFile> find(String id, ScriptFile from) {
    if (id.isEmpty() || id.indexOf(0) >= 0) {
      return Optional.empty();
    }
    List<Path> places = new ArrayList<>(List.of(from.path.resolveSibling(id)));
    if (!id.startsWith(".") && !id.startsWith("/")) {
      places.add(sources.folder().resolve(id));
      for (Path folder = from.path.getParent(); folder != null; folder = folder.getParent()) {
        places.add(folder.resolve("node_modules").resolve(id));
      }
    }
    return places.stream()
        .map(Path::normalize)
        .flatMap(place -> asFile(place).or(() -> asFolder(place)).stream())
        .findFirst();
  }

  static String missing(String id) {
    return "Cannot find module '"
        + id
        + "'. Scripts can require .js and .json files, but not the modules of Node.js itself.";
  }

  private List<ScriptFile> requiredBy(ScriptFile file, Context context) {
    if (file.isJson()) {
      var unused = file.json();
      return List.of();
    }
    var unused = file.compile(context);
    List<ScriptFile> required = new ArrayList<>();
    for (RequireCall call :
        file.text.contains("require")
            ? RequireCall.allIn(file.parse(context))
            : List.<RequireCall>of()) {
      if (call.computed()) {
        keepCandidates(
            file.path
                .resolveSibling(
                    call.id().substring(0, call.id().lastIndexOf('/') + 1).replace("\0", ""))
                .normalize());
      } else if (!VertxModules.isOne(call.id())) {
        ScriptFile found = find(call.id(), file).orElse(null);
        if (found != null) {
          required.add(found);
          continue;
        }
        sources
            .inputs()
            .accept(
                file.path
                    .resolveSibling(call.id().replace("\0", ""))
                    .resolveSibling(".")
                    .normalize());
        if (call.certain()) {
          throw new StartException(file.name + ":" + call.line() + ": " + missing(call.id()));
        }
      }
    }
    return required;
  }

  /** Any script in the folder may be meant, or none of them, so they are not parsed yet. */
  private void keepCandidates(Path folder) {
    sources.inputs().accept(folder);
    for (String name : sources.list(folder, ".js")) {
      try {
        read(folder.resolve(name));
      } catch (StartException unreadable) {
        // It is reported if it is ever required.
      }
    }
  }

  private Optional<ScriptFile> asFile(Path place) {
    return Stream.of("", ".js", ".json")
        .map(suffix -> Path.of(place + suffix))
        .filter(this::exists)
        .findFirst()
        .map(this::read);
  }

  private Optional<ScriptFile> asFolder(Path folder) {
    Path manifest = folder.resolve("package.json");
    if (exists(manifest)
        && read(manifest).json() instanceof Map<?, ?> json
        && json.get("main") instanceof String main) {
      Path entry = folder.resolve(main).normalize();
      return asFile(entry).or(() -> asFile(entry.resolve("index")));
    }
    return asFile(folder.resolve("index"));
  }

  private boolean exists(Path file) {
    return files.containsKey(file) || (sources.allows(file) && Files.isRegularFile(file));
  }

  private synchronized ScriptFile read(Path file) {
    return files.computeIfAbsent(file, path -> new ScriptFile(path, sources));
  }
}
