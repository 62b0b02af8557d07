package dev.telestion.launcher.packaging;

import dev.telestion.archives.UnixModes;
import dev.telestion.launcher.cli.Commands;
import dev.telestion.launcher.systemd.UnitFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Writes the files of the packages that are made from the code. The build runs it. */
public final class GeneratedFiles {
  /** The modules that a new project is built with. */
  private static final List<String> FOR_PROJECTS =
      List.of(
          "common/base",
          "common/bus",
          "config",
          "descriptors/archives",
          "descriptors/resolver",
          "descriptors/deploy",
          "plugins/api",
          "plugins/testkit");

  private final Path checkout;
  private final Path installation;
  private final String version;

  private GeneratedFiles(Path checkout, String version) {
    this.checkout = checkout;
    this.installation = checkout.resolve("launcher/target/dist");
    this.version = version;
  }

  /** Takes the checkout, the version and the date of the build. */
  public static void main(String[] arguments) throws IOException, NoSuchAlgorithmException {
    GeneratedFiles files = new GeneratedFiles(Path.of(arguments[0]).normalize(), arguments[1]);
    files.writeHelp(Instant.parse(arguments[2]));
    files.writeRepository();
  }

  private void writeHelp(Instant date) throws IOException {
    ManPages pages = new ManPages(version, date);
    pages.writeTo(installation.resolve("share/man/man1"), Commands.reference().getCommandSpec());
    // Without its #! line, which would make it a program.
    Files.writeString(
        Files.createDirectories(installation.resolve("share/bash-completion/completions"))
            .resolve("telestion"),
        Commands.completion().replaceFirst("#!.*\n", ""));
    Path debian = checkout.resolve("launcher/target/deb");
    pages.writeTo(debian.resolve("gzipped/man/man1"), Commands.reference().getCommandSpec());
    Files.writeString(debian.resolve("telestion@.service"), UnitFile.template());
  }

  private void writeRepository() throws IOException, NoSuchAlgorithmException {
    try (Stream<Path> files = Files.walk(installation.resolve("lib"))) {
      for (Path jar :
          files
              .filter(file -> String.valueOf(file.getFileName()).matches("telestion-.*\\.jar"))
              .toList()) {
        forgetUmask(jar);
      }
    }
    publish("telestion-parent", ".pom", checkout.resolve("pom.xml"));
    for (String module : FOR_PROJECTS) {
      Path folder = checkout.resolve(module);
      String artifact =
          "telestion-" + (module.equals("common/base") ? "common" : folder.getFileName());
      publish(artifact, ".pom", folder.resolve("pom.xml"));
      publish(artifact, ".jar", folder.resolve("target/" + artifact + "-" + version + ".jar"));
    }
  }

  private void publish(String artifact, String extension, Path file)
      throws IOException, NoSuchAlgorithmException {
    Path folder =
        installation.resolve("share/repository/dev/telestion/" + artifact + "/" + version);
    String name = artifact + "-" + version + extension;
    Path copy =
        Files.write(Files.createDirectories(folder).resolve(name), Files.readAllBytes(file));
    if (extension.equals(".jar")) {
      forgetUmask(copy);
    }
    Files.writeString(
        folder.resolve(name + ".sha1"),
        HexFormat.of()
            .formatHex(MessageDigest.getInstance("SHA-1").digest(Files.readAllBytes(copy))));
  }

  /** Maven's jars record the modes of the files that went into them. */
  private static void forgetUmask(Path jar) throws IOException {
    UnixModes.write(jar, entry -> entry.endsWith("/") ? UnixModes.FOLDER : UnixModes.FILE);
  }
}
