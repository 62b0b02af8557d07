package dev.telestion.resolver.lookup;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** One place that holds descriptors: at its top, or in its {@code descriptors} folder. */
public sealed interface DescriptorRoot {
  String DESCRIPTORS = "descriptors/";
  String SUFFIX = ".json";

  /** The file at this relative path. */
  Optional<JsonResource> find(String path);

  /** The names of the files directly in a folder, which is "" or ends with a slash. */
  List<String> list(String folder);

  default Optional<JsonResource> findService(String name) {
    Optional<JsonResource> top = find(name + SUFFIX);
    return top.isPresent() ? top : find(DESCRIPTORS + name + SUFFIX);
  }

  /** The names of its JSON files, which need not all be descriptors. */
  default List<String> serviceNames() {
    List<String> names = new ArrayList<>();
    for (String folder : List.of("", DESCRIPTORS)) {
      for (String file : list(folder)) {
        if (file.endsWith(SUFFIX)) {
          names.add(file.substring(0, file.length() - SUFFIX.length()));
        }
      }
    }
    return names;
  }

  record Folder(Path folder) implements DescriptorRoot {
    @Override
    public Optional<JsonResource> find(String path) {
      Path file = folder.resolve(path);
      return Files.isRegularFile(file)
          ? Optional.of(new JsonResource.OnDisk(file, file.normalize().toString()))
          : Optional.empty();
    }

    @Override
    public List<String> list(String inner) {
      String[] names = new File(folder.toFile(), inner).list();
      return names == null ? List.of() : List.of(names);
    }
  }

  record Zip(Path file, String name) implements DescriptorRoot {
    @Override
    public Optional<JsonResource> find(String path) {
      try (ZipFile zip = new ZipFile(file.toFile())) {
        ZipEntry entry = zip.getEntry(path);
        return entry == null || entry.isDirectory()
            ? Optional.empty()
            : Optional.of(new JsonResource.InZip(file, path, path + " in " + name));
      } catch (IOException e) {
        throw unreadable(e);
      }
    }

    @Override
    public List<String> list(String folder) {
      return entries().stream()
          .filter(entry -> entry.startsWith(folder) && entry.indexOf('/', folder.length()) < 0)
          .map(entry -> entry.substring(folder.length()))
          .toList();
    }

    public List<String> entries() {
      try (ZipFile zip = new ZipFile(file.toFile())) {
        return zip.stream().map(ZipEntry::getName).toList();
      } catch (IOException e) {
        throw unreadable(e);
      }
    }

    private BadInputException unreadable(IOException cause) {
      return new BadInputException(
          "Cannot read %s as a jar: %s. Replace or remove it."
              .formatted(name, Failures.reason(cause)),
          cause);
    }
  }

  /** The launcher's own class path. */
  record Installation(ClassLoader loader) implements DescriptorRoot {
    @Override
    public Optional<JsonResource> find(String path) {
      URL url = loader.getResource(path);
      return url == null
          ? Optional.empty()
          : Optional.of(new JsonResource.Bundled(url, "bundled " + path.replace(DESCRIPTORS, "")));
    }

    @Override
    public List<String> list(String folder) {
      List<String> names = new ArrayList<>();
      try {
        for (URL url : Collections.list(loader.getResources(DESCRIPTORS))) {
          String location =
              url.toString().replaceFirst("^jar:", "").replaceFirst("!?/descriptors/?$", "");
          Path path = Path.of(URI.create(location));
          DescriptorRoot root =
              Files.isDirectory(path) ? new Folder(path) : new Zip(path, path.toString());
          names.addAll(folder.equals(DESCRIPTORS) ? root.list(folder) : List.of());
        }
      } catch (IOException e) {
        throw new BadInputException("Cannot list the bundled services: " + Failures.reason(e), e);
      }
      return names;
    }
  }
}
