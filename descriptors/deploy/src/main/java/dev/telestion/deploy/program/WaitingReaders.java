package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.common.Folders;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a program is waiting for input on a pipe, which shows that it is done with what it
 * has read. Linux says in {@code /proc} in which system call a thread sleeps. A plain read and
 * epoll can be recognised there; {@code select} and {@code poll} cannot.
 */
final class WaitingReaders {
  /** The number of read(2) differs between processors. Reading this file shows it, as it is one. */
  private static final String READ = systemCallOf(Path.of("/proc/thread-self"))[0];

  private final long program;
  private final String pipe;

  /** The thread that waited last time, and most likely does now. */
  private @Nullable Path usual;

  WaitingReaders(long program, String pipe) {
    this.program = program;
    this.pipe = pipe;
  }

  boolean isAnyWaiting() {
    return (usual != null && waits(usual)) || findIn(String.valueOf(program));
  }

  /** Whether waiting can be recognised in this program at all. */
  boolean hasEverWaited() {
    return usual != null;
  }

  private boolean findIn(String process) {
    try {
      for (Path thread : Folders.list(Path.of("/proc", process, "task"))) {
        if (waits(thread)) {
          usual = thread;
          return true;
        }
        for (String child : read(thread.resolve("children")).split(" ", -1)) {
          if (!child.isBlank() && findIn(child)) {
            return true;
          }
        }
      }
    } catch (IOException gone) {
      // It waits for nothing any more.
    }
    return false;
  }

  private boolean waits(Path thread) {
    String[] call = systemCallOf(thread);
    if (call.length < 3 || !call[1].matches("0x\\p{XDigit}{1,4}")) {
      return false;
    }
    String descriptor = String.valueOf(Integer.decode(call[1]));
    String target = targetOf(thread.resolve("fd").resolve(descriptor));
    if (target.equals("anon_inode:[eventpoll]")) {
      String inode = Long.toHexString(Long.parseLong(pipe.replaceAll("\\D", "")));
      return read(thread.resolve("fdinfo").resolve(descriptor)).contains(" ino:" + inode + " ");
    }
    return call[0].equals(READ) && target.equals(pipe);
  }

  /** Its number, its first argument and the rest; or one word if the thread is not asleep. */
  private static String[] systemCallOf(Path thread) {
    return read(thread.resolve("syscall")).split(" ", 3);
  }

  /** Empty if the file has been closed. */
  static String targetOf(Path openFile) {
    try {
      return Files.readSymbolicLink(openFile).toString();
    } catch (IOException closed) {
      return "";
    }
  }

  private static String read(Path file) {
    try (InputStream in = new FileInputStream(file.toFile())) {
      return new String(in.readNBytes(64 << 10), US_ASCII);
    } catch (IOException goneOrHidden) {
      return "";
    }
  }
}
