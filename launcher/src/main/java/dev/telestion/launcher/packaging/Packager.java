package dev.telestion.launcher.packaging;

import dev.telestion.archives.UnixModes;
import dev.telestion.launcher.cli.CommandReference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;

/** The build's last step. It runs on the class path that the launcher's jar was made from. */
public final class Packager {
  /** The modules that a new project is built with, and their folders. */
  private static final Map<String, String> FOR_PROJECTS =
      Map.of(
          "telestion-config",
          "config",
          "telestion-common",
          "common",
          "telestion-archives",
          "descriptors/archives",
          "telestion-resolver",
          "descriptors/resolver",
          "telestion-deploy",
          "descriptors/deploy",
          "telestion-api",
          "plugins/api",
          "telestion-testkit",
          "plugins/testkit");

  private final Build build;

  private Packager(Build build) {
    this.build = build;
  }

  /** Takes the components of a {@link Build}. */
  public static void main(String[] arguments)
      throws IOException, InterruptedException, ExecutionException {
    Packager packager =
        new Packager(
            new Build(
                Path.of(arguments[0]).normalize(),
                Path.of(arguments[1]),
                arguments[2],
                Instant.parse(arguments[3])));
    packager.completeInstallation();
    packager.pack();
  }

  private void completeInstallation() throws IOException {
    FileTree generated = new FileTree();
    new ManPages(build).addTo(generated, CommandReference.tree().getCommandSpec());
    // Without its #! line, which would make it a program.
    generated.add(
        "share/bash-completion/completions/telestion",
        CommandReference.completion().replaceFirst("#!.*\n", ""));
    generated.add("THIRD-PARTY-NOTICES.txt", new Notices(build).text());
    generated.writeTo(build.installation());
    try (Stream<Path> files = Files.walk(build.installation().resolve("lib"))) {
      for (Path jar :
          files
              .filter(file -> String.valueOf(file.getFileName()).matches("telestion-.*\\.jar"))
              .toList()) {
        forgetUmask(jar);
      }
    }
    publish("telestion-parent", ".pom", build.checkout().resolve("pom.xml"));
    for (var module : FOR_PROJECTS.entrySet()) {
      Path folder = build.checkout().resolve(module.getValue());
      String jar = "target/" + module.getKey() + "-" + build.version() + ".jar";
      publish(module.getKey(), ".pom", folder.resolve("pom.xml"));
      publish(module.getKey(), ".jar", folder.resolve(jar));
    }
  }

  private void publish(String artifact, String extension, Path file) throws IOException {
    Path folder =
        build
            .installation()
            .resolve("share/repository/dev/telestion/" + artifact + "/" + build.version());
    String name = artifact + "-" + build.version() + extension;
    Path copy =
        Files.write(Files.createDirectories(folder).resolve(name), Files.readAllBytes(file));
    if (extension.equals(".jar")) {
      forgetUmask(copy);
    }
    Files.writeString(folder.resolve(name + ".sha1"), Checksum.SHA1.of(Files.readAllBytes(copy)));
  }

  /** Maven's jars record the modes of the files that went into them. */
  private static void forgetUmask(Path jar) throws IOException {
    UnixModes.write(jar, entry -> entry.endsWith("/") ? UnixModes.FOLDER : UnixModes.FILE);
  }

  private void pack() throws IOException, InterruptedException, ExecutionException {
    FileTree tree = new FileTree();
    // Class-data archives fit only the machine that made them.
    Path classArchives = build.installation().resolve("lib/cds");
    tree.addAll("", build.installation(), classArchives);
    tree.addAll("docs/", build.checkout().resolve("docs"), classArchives);
    Path readme = build.checkout().resolve("README.md");
    if (Files.exists(readme)) {
      tree.add("README.md", Files.readAllBytes(readme));
    }
    String name = "telestion-" + build.version();
    FutureTask<Path> tarball =
        new FutureTask<>(
            () ->
                Files.write(
                    build.target().resolve(name + ".tar.gz"),
                    Tar.gzipped(tree, name + "/", build.date())));
    new Thread(tarball).start();
    new DebianPackage(build, tree)
        .writeTo(build.target().resolve("telestion_" + build.version() + "_all.deb"));
    tarball.get();
  }
}
