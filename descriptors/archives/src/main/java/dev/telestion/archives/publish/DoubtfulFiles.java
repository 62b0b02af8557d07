package dev.telestion.archives.publish;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.telestion.archives.BrokenFiles;
import dev.telestion.common.KeyMaterial;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Recognises what a publisher rarely means to publish. */
final class DoubtfulFiles {
  private static final Pattern PRIVATE_NAME =
      Pattern.compile(
          "\\.env(rc|\\.(?!example$|sample$|template$).+)?|.+\\.(env|creds)|\\.(netrc|pgpass|npmrc|pypirc|git-credentials)");

  private DoubtfulFiles() {}

  /** What is doubtful about the file, as the rest of a sentence, if anything is. */
  static @Nullable String doubtAbout(String nameInArchive, Path file, byte[] head) {
    String name = nameInArchive.substring(nameInArchive.lastIndexOf('/') + 1);
    String text = new String(head, ISO_8859_1);
    String secrets =
        PRIVATE_NAME.matcher(name).matches()
            ? "may hold passwords"
            : KeyMaterial.isIn(text) && text.indexOf(0) < 0
                ? "seems to hold a private key"
                : name.endsWith(".rec")
                    ? "looks like a recording"
                    : ("/" + nameInArchive).contains("/.telestion/")
                        ? "is part of a station's history"
                        : null;
    if (secrets != null) {
      return secrets
          + ", and everyone who gets the archive can read it. Leave it out with --exclude.";
    }
    return name.endsWith(".jar") ? BrokenFiles.flawOfJar(file) : BrokenFiles.flawOfAnyFile(text);
  }
}
