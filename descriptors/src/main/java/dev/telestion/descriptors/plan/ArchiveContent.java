package dev.telestion.descriptors.plan;

import dev.telestion.config.ConfigException;
import dev.telestion.config.IoFailures;
import dev.telestion.config.Spelling;
import dev.telestion.descriptors.archive.Archive;
import dev.telestion.descriptors.lookup.Resource;
import dev.telestion.descriptors.lookup.Root;
import dev.telestion.descriptors.model.Identifier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** The descriptors in an archive. */
final class ArchiveContent {
  private final Archive archive;
  private final Root.Zip top;

  ArchiveContent(Archive archive) {
    this.archive = archive;
    this.top = new Root.Zip(archive.file(), archive.location().toString());
  }

  Optional<Resource> findService(String name) {
    Optional<Resource> found = top.findService(name);
    if (found.isEmpty()) {
      for (Root library : libraries()) {
        found = found.or(() -> library.findService(name));
      }
    }
    return found;
  }

  Resource requireService(String name) {
    return findService(name).orElseThrow(() -> missing(name));
  }

  Set<String> serviceNames() {
    return new TreeSet<>(top.serviceNames());
  }

  /** What the manifest names. */
  Identifier mainVerticle() {
    try (JarFile jar = new JarFile(archive.file().toFile(), false)) {
      Manifest manifest = jar.getManifest();
      String main =
          manifest == null ? null : manifest.getMainAttributes().getValue("Main-Verticle");
      if (main == null) {
        throw new ConfigException(
            "%s has no Main-Verticle in its manifest. Add ::NAME to say which service to run; it has: %s."
                .formatted(archive.location(), Spelling.list(serviceNames())));
      }
      Identifier identifier = Identifier.parse(main);
      return identifier instanceof Identifier.DescriptorFile file
          ? Identifier.parse(
              "service:" + file.path().replaceFirst("^\\.?/", "").replaceFirst("(?i)\\.json$", ""))
          : identifier;
    } catch (IOException e) {
      throw new ConfigException(
          "Cannot read the manifest of " + archive.location() + ": " + IoFailures.reason(e) + ".",
          e);
    }
  }

  private ConfigException missing(String name) {
    String file = name + Root.SUFFIX;
    String hint =
        top.entries().stream()
            .filter(entry -> entry.endsWith("/" + file))
            .findFirst()
            .map(entry -> " It has " + entry + ": zip the folder's content, not the folder.")
            .orElseGet(
                () ->
                    " Its services are: "
                        + Spelling.list(serviceNames())
                        + "."
                        + Spelling.suggestion(name, serviceNames()));
    return new ConfigException("There is no " + file + " in " + archive.location() + "." + hint);
  }

  private List<Root> libraries() {
    List<Root> libraries = new ArrayList<>();
    for (Path jar : archive.classPath().subList(1, archive.classPath().size())) {
      libraries.add(new Root.Zip(jar, jar.getFileName() + " in " + archive.location()));
    }
    return libraries;
  }
}
