package dev.telestion.launcher.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.launcher.systemd.UnitFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/** Lays an installation out as Debian does, and writes it in the format of deb(5). */
record DebianPackage(Build build, FileTree installation) {
  private static final String HOME = "usr/share/telestion/";
  private static final String DOCS = "usr/share/doc/telestion/";

  void writeTo(Path file) throws IOException {
    FileTree data = data();
    try (OutputStream out = Files.newOutputStream(file)) {
      out.write("!<arch>\n".getBytes(UTF_8));
      member(out, "debian-binary", "2.0\n".getBytes(UTF_8));
      member(out, "control.tar.gz", Tar.gzipped(control(data), "./", build.date()));
      member(out, "data.tar.gz", Tar.gzipped(data, "./", build.date()));
    }
  }

  private FileTree data() throws IOException {
    FileTree data = new FileTree();
    for (var entry : installation.entries.entrySet()) {
      String path = entry.getKey();
      if (!(entry.getValue() instanceof FileTree.File file)) {
        continue;
      }
      if (path.startsWith("share/man/")) {
        data.add("usr/" + path + ".gz", Gzip.best(file.content()));
      } else if (path.startsWith("share/bash-completion/")) {
        data.put("usr/" + path, file);
      } else {
        data.put((path.matches("(bin|lib|libexec|share)/.*") ? HOME : DOCS) + path, file);
      }
    }
    data.put("usr/bin/telestion", new FileTree.Link("../share/telestion/bin/telestion"));
    data.put("etc/telestion/", new FileTree.Folder());
    data.add("lib/systemd/system/telestion@.service", UnitFile.template());
    data.add(DOCS + "copyright", template("copyright"));
    data.add("usr/share/lintian/overrides/telestion", template("lintian-overrides"));
    data.add(DOCS + "changelog.gz", Gzip.best(template("changelog").getBytes(UTF_8)));
    return data;
  }

  private FileTree control(FileTree data) throws IOException {
    StringBuilder sums = new StringBuilder();
    long kibibytes = 0;
    for (var entry : data.entries.entrySet()) {
      kibibytes++;
      if (entry.getValue() instanceof FileTree.File file) {
        kibibytes += file.content().length / 1024;
        sums.append(Checksum.MD5.of(file.content()) + "  " + entry.getKey() + "\n");
      }
    }
    FileTree control = new FileTree();
    control.add("control", template("control").replace("@SIZE@", Long.toString(kibibytes)));
    control.add("md5sums", sums.toString());
    for (String name : List.of("postinst", "prerm", "postrm", "triggers")) {
      control.add(name, template(name));
    }
    return control;
  }

  private String template(String name) throws IOException {
    DateTimeFormatter mailDate =
        DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss Z", Locale.US);
    return Files.readString(build.checkout().resolve("launcher/src/main/deb/" + name))
        // A tilde sorts 1.0-SNAPSHOT before 1.0.
        .replace("@VERSION@", build.version().replace('-', '~'))
        .replace("@DATE@", mailDate.format(build.date().atOffset(ZoneOffset.UTC)));
  }

  private void member(OutputStream out, String name, byte[] content) throws IOException {
    long date = build.date().getEpochSecond();
    String header =
        String.format(
            Locale.ROOT, "%-16s%-12d0     0     100644  %-10d`\n", name, date, content.length);
    out.write(header.getBytes(UTF_8));
    out.write(content);
    if (content.length % 2 == 1) {
      out.write('\n');
    }
  }
}
