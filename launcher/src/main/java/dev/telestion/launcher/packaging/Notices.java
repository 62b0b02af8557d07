package dev.telestion.launcher.packaging;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Lists the libraries in the launcher's jar and its runtimes, with their licences in full. */
final class Notices {
  /** Many jars name one of these licences without holding its text. */
  private static final Map<String, String> STANDARD_TEXTS =
      new TreeMap<>(Map.of("Apache", "Apache-2.0", "Mozilla", "MPL-2.0", "CC0", "CC0-1.0"));

  private final Build build;
  private final List<String> texts = new ArrayList<>();

  Notices(Build build) {
    this.build = build;
  }

  String text() throws IOException {
    StringBuilder out =
        new StringBuilder(
            """
            Telestion includes the libraries below. Their code is unchanged, and their sources are
            published under the same Maven coordinates. The numbered texts follow the list.
            """);
    for (Library library : libraries()) {
      out.append("\n" + library.coordinates() + "\n");
      for (String licence : library.licences()) {
        out.append("    Licence: " + licence + keptText(library, licence) + "\n");
      }
      library.legalFiles().forEach((name, text) -> out.append("    " + name + cite(text) + "\n"));
    }
    for (int i = 0; i < texts.size(); i++) {
      out.append("\n\n======== Text " + (i + 1) + " ========\n\n" + texts.get(i) + "\n");
    }
    return out.toString();
  }

  /** A licence that names its holders is kept under the library's group. */
  private String keptText(Library library, String licence) throws IOException {
    String name =
        STANDARD_TEXTS.keySet().stream()
            .filter(licence::contains)
            .map(STANDARD_TEXTS::get)
            .findFirst()
            .orElse(library.coordinates().split(":", 2)[0]);
    Path file = build.checkout().resolve("launcher/src/main/licenses/" + name + ".txt");
    return Files.exists(file) ? cite(Files.readString(file)) : "";
  }

  private String cite(String text) {
    String plain = text.replace("\r\n", "\n").replaceFirst("^\\s*\n", "").stripTrailing();
    if (!texts.contains(plain)) {
      texts.add(plain);
    }
    return " (text " + (texts.indexOf(plain) + 1) + ")";
  }

  private Collection<Library> libraries() throws IOException {
    List<Path> jars = new ArrayList<>(runtimeJars());
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      jars.add(Path.of(entry));
    }
    Map<String, Library> libraries = new TreeMap<>();
    for (Path jar : jars) {
      if (jar.startsWith(build.repository()) && !isOurs(jar)) {
        Library library = new Library(build.repository(), jar);
        libraries.put(library.coordinates(), library);
      }
    }
    return libraries.values();
  }

  /** The originals of those in {@code lib}: a copy does not say which POM is its own. */
  private List<Path> runtimeJars() throws IOException {
    Path lib = build.installation().resolve("lib");
    Set<Path> copies = new HashSet<>();
    try (Stream<Path> files = Files.walk(lib)) {
      files.filter(file -> file.toString().endsWith(".jar") && !isOurs(file)).forEach(copies::add);
    }
    List<Path> originals = new ArrayList<>();
    findOriginals(build.repository(), copies, originals);
    if (!copies.isEmpty()) {
      throw new IOException("The licences of " + copies + " are unknown: Maven did not get them.");
    }
    return originals;
  }

  /** Enters the folders of groups and artifacts, but of versions only those that a copy names. */
  private static void findOriginals(Path folder, Set<Path> copies, List<Path> originals)
      throws IOException {
    String[] names = copies.isEmpty() ? null : folder.toFile().list();
    for (String name : names == null ? new String[0] : names) {
      if (!Character.isDigit(name.charAt(0))) {
        findOriginals(folder.resolve(name), copies, originals);
        continue;
      }
      for (Path copy : List.copyOf(copies)) {
        String file = String.valueOf(copy.getFileName());
        if (file.startsWith(folder.getFileName() + "-" + name)) {
          Path original = folder.resolve(name).resolve(file);
          if (Files.exists(original) && Files.mismatch(copy, original) < 0) {
            originals.add(original);
            copies.remove(copy);
          }
        }
      }
    }
  }

  private static boolean isOurs(Path jar) {
    return String.valueOf(jar.getFileName()).startsWith("telestion");
  }
}
