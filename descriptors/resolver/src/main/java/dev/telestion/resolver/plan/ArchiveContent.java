package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.lookup.DescriptorRoot;
import dev.telestion.resolver.lookup.JsonResource;
import dev.telestion.resolver.model.DescriptorReader;
import dev.telestion.resolver.model.Identifier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/** The descriptors in an archive. */
final class ArchiveContent {
  static final String AS_A_PROGRAM =
      "A jar with a main method runs as a program: {\"main\": \"exec:java\", \"args\": [\"-jar\", \"app.jar\"]}.";
  static final String BACKSLASHES =
      "the names in its archive have backslashes, as some Windows tools write them.\nPack the folder again, for instance with 'telestion pack'.";

  private final Archive archive;
  private final DescriptorRoot.Zip top;

  ArchiveContent(Archive archive) {
    this.archive = archive;
    this.top = new DescriptorRoot.Zip(archive.file(), archive.location().toString());
  }

  Optional<JsonResource> findService(String name) {
    Optional<JsonResource> found = top.findService(name);
    if (found.isEmpty()) {
      for (DescriptorRoot library : libraries()) {
        found = found.or(() -> library.findService(name));
      }
    }
    return found;
  }

  JsonResource requireService(String name) {
    return findService(name).orElseThrow(() -> missing(name));
  }

  Set<String> serviceNames() {
    return new TreeSet<>(top.serviceNames());
  }

  /** The version in its manifest, if that can serve as a label. */
  Optional<String> implementationVersion() {
    try (JarFile jar = new JarFile(archive.file().toFile(), false)) {
      Manifest manifest = jar.getManifest();
      String version =
          manifest == null
              ? null
              : manifest.getMainAttributes().getValue(Attributes.Name.IMPLEMENTATION_VERSION);
      return version != null && DescriptorReader.isVersion(version.strip())
          ? Optional.of(version.strip())
          : Optional.empty();
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  /** What the manifest names. */
  Identifier mainVerticle() {
    try (JarFile jar = new JarFile(archive.file().toFile(), false)) {
      Manifest manifest = jar.getManifest();
      String main =
          manifest == null ? null : manifest.getMainAttributes().getValue("Main-Verticle");
      if (main == null
          && manifest != null
          && manifest.getMainAttributes().containsKey(Attributes.Name.MAIN_CLASS)
          && serviceNames().isEmpty()) {
        throw new BadInputException(
            archive.location()
                + " has a Main-Class, but no Main-Verticle and no descriptor.\n"
                + AS_A_PROGRAM);
      } else if (main != null
          && jar.getEntry(main.strip().replace('.', '/') + ".class") == null
          && findService(main.strip()).isPresent()) {
        return Identifier.parse("service:" + main.strip());
      } else if (main == null && jar.getEntry("META-INF\\MANIFEST.MF") != null) {
        throw new BadInputException(
            "Cannot read the manifest of " + archive.location() + ": " + BACKSLASHES);
      } else if (main == null) {
        throw new BadInputException(
            "%s has no Main-Verticle in its manifest. Add ::NAME to say which service to run; it has: %s."
                .formatted(archive.location(), Spelling.list(serviceNames())));
      }
      Identifier identifier = Identifier.parse(main);
      return identifier instanceof Identifier.DescriptorFile file
          ? Identifier.parse(
              "service:" + file.path().replaceFirst("^\\.?/", "").replaceFirst("(?i)\\.json$", ""))
          : identifier;
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot read the manifest of " + archive.location() + ": " + Failures.reason(e) + ".", e);
    }
  }

  private BadInputException missing(String name) {
    String file = name + DescriptorRoot.SUFFIX;
    if (top.entries().stream().anyMatch(entry -> entry.endsWith("\\" + file))) {
      return new BadInputException(
          "Cannot find " + file + " in " + archive.location() + ": " + BACKSLASHES);
    }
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
    return new BadInputException("There is no " + file + " in " + archive.location() + "." + hint);
  }

  private List<DescriptorRoot> libraries() {
    List<DescriptorRoot> libraries = new ArrayList<>();
    for (Path jar : archive.classPath().subList(1, archive.classPath().size())) {
      libraries.add(new DescriptorRoot.Zip(jar, jar.getFileName() + " in " + archive.location()));
    }
    return libraries;
  }
}
