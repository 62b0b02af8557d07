package dev.telestion.launcher.scaffold;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes a project that needs nothing of this installation afterwards. It overwrites no file. */
public record Scaffold(Template template, Project project, Path installation, String version) {
  private static final Pattern PLACEHOLDER = Pattern.compile("@([A-Z]+)@");
  private static final Map<String, String> PLACE_OF_TEMPLATE =
      Map.of(
          "pom.xml", "pom.xml",
          "README.md", "README.md",
          "gitignore", ".gitignore",
          "descriptor.json", "src/main/resources/descriptors/@NAME@.json",
          "Service.java", "src/main/java/@FOLDER@/@CLASS@.java",
          "ServiceTest.java", "src/test/java/@FOLDER@/@CLASS@Test.java");

  private static final Map<String, String> PLACE_OF_PYTHON_TEMPLATE =
      Map.of(
          "station.json",
          "station.json",
          "decoder.py",
          "decoder.py",
          "station-README.md",
          "README.md");

  public enum Template {
    JAVA,
    PYTHON
  }

  public void writeTo(Path folder) {
    try {
      if (Files.exists(folder) && (!Files.isDirectory(folder) || holdsFiles(folder))) {
        throw new BadInputException(
            folder + " exists already. Choose another name, or move it away.");
      }
      for (Map.Entry<String, byte[]> file : files().entrySet()) {
        Path target = folder.resolve(file.getKey());
        Files.createDirectories(target.resolveSibling(""));
        Files.write(target, file.getValue(), StandardOpenOption.CREATE_NEW);
      }
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot write the project " + folder + ": " + Failures.reason(e) + ".", e);
    }
  }

  private static boolean holdsFiles(Path folder) throws IOException {
    return Folders.list(folder).stream().anyMatch(entry -> !entry.endsWith(".git"));
  }

  private Map<String, byte[]> files() throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    for (Map.Entry<String, String> place :
        (template == Template.JAVA ? PLACE_OF_TEMPLATE : PLACE_OF_PYTHON_TEMPLATE).entrySet()) {
      try (InputStream in = Scaffold.class.getResourceAsStream(place.getKey() + ".template")) {
        String text = new String(Objects.requireNonNull(in).readAllBytes(), UTF_8);
        files.put(fill(place.getValue()), fill(text).getBytes(UTF_8));
      }
    }
    if (template == Template.PYTHON) {
      return files;
    }
    Path share = installation.resolve("share");
    try (Stream<Path> repository = Files.walk(share.resolve("repository"))) {
      Stream<Path> copied =
          Stream.concat(Stream.of(share.resolve("descriptor.schema.json")), repository);
      for (Path file : copied.filter(Files::isRegularFile).toList()) {
        files.put("telestion/" + share.relativize(file), Files.readAllBytes(file));
      }
    }
    return files;
  }

  private String fill(String text) {
    Map<String, String> values =
        Map.of(
            "NAME", project.name(),
            "PACKAGE", project.javaPackage(),
            "FOLDER", project.javaPackage().replace('.', '/'),
            "CLASS", project.className(),
            "VERSION", version);
    return PLACEHOLDER.matcher(text).replaceAll(place -> values.get(place.group(1)));
  }
}
