package dev.telestion.archives;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.telestion.common.Failures;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Recognises files that are not what their names say. Each answer continues a sentence on the file.
 */
public final class BrokenFiles {
  private static final String LFS_POINTER = "version https://git-lfs.";
  private static final int END_RECORD_BYTES = 22;
  private static final int END_RECORD_MARK = 0x504b0506;

  private BrokenFiles() {}

  /** Why it is no jar, if it is none. A sound jar costs one short read. */
  public static @Nullable String flawOfJar(Path jar) {
    try (RandomAccessFile file = new RandomAccessFile(jar.toFile(), "r")) {
      if (file.length() >= END_RECORD_BYTES) {
        file.seek(file.length() - END_RECORD_BYTES);
        if (file.readInt() == END_RECORD_MARK) {
          return null;
        }
      }
      byte[] head = new byte[(int) Math.min(file.length(), LFS_POINTER.length())];
      file.seek(0);
      file.readFully(head);
      String pointer = flawOfAnyFile(new String(head, ISO_8859_1));
      if (pointer == null) {
        new ZipFile(jar.toFile()).close();
      }
      return pointer;
    } catch (IOException e) {
      return "is no readable jar (" + Failures.reason(e) + "), so its classes are missing.";
    }
  }

  /** The same for a file of any kind that begins with this text. */
  public static @Nullable String flawOfAnyFile(String head) {
    return head.startsWith(LFS_POINTER)
        ? "is a Git LFS pointer in place of the file itself. Fetch that with 'git lfs pull'."
        : null;
  }
}
