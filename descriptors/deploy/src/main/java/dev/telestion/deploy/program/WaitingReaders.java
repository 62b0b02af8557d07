package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.common.Folders;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a program is waiting for input on a pipe, which shows that it is done with what it
 * has read. Linux says in {@code /proc} in which system call a thread sleeps. A plain read and
 * epoll can be recognised there; {@code select} and {@code poll} cannot.
 */
final class WaitingReaders {
  enum Sight {
    /** No thread is seen waiting for the pipe. */
    BUSY,
    /** An event loop waits for the pipe, but also for a timer, which may belong to a frame. */
    TIMER_PENDING,
    WAITING
  }

  /** The number of read(2) differs between processors. Reading this file shows it, as it is one. */
  private static final String READ = systemCallOf(Path.of("/proc/thread-self"))[0];

  private static final String EPOLL = "anon_inode:[eventpoll]";

  private final long program;
  private final String pipe;

  /** The thread that waited last time, and most likely does now. */
  private @Nullable Path usual;

  WaitingReaders(long program, String pipe) {
    this.program = program;
    this.pipe = pipe;
  }

  Sight look() {
    Sight sight = usual == null ? Sight.BUSY : sightOf(usual);
    for (Path thread : sight == Sight.BUSY ? threadsOf(String.valueOf(program)) : List.<Path>of()) {
      sight = sightOf(thread);
      if (sight != Sight.BUSY) {
        usual = thread;
        break;
      }
    }
    return sight;
  }

  /** Whether waiting can be recognised in this program at all. */
  boolean hasEverWaited() {
    return usual != null;
  }

  /** Whether an event loop reads the pipe. It goes on reading while a frame's handler waits. */
  boolean hasEventLoop() {
    return threadsOf(String.valueOf(program)).stream()
        .anyMatch(
            thread ->
                list(thread.resolve("fd")).stream().anyMatch(file -> watchesPipe(thread, file)));
  }

  /** Those of the process and of its descendants. */
  private static List<Path> threadsOf(String process) {
    List<Path> threads = new ArrayList<>();
    for (Path thread : list(Path.of("/proc", process, "task"))) {
      threads.add(thread);
      for (String child : read(thread.resolve("children")).split(" ", -1)) {
        threads.addAll(child.isBlank() ? List.of() : threadsOf(child));
      }
    }
    return threads;
  }

  private Sight sightOf(Path thread) {
    String[] call = systemCallOf(thread);
    if (call.length < 5 || !call[1].matches("0x\\p{XDigit}{1,4}")) {
      return Sight.BUSY;
    }
    Path file = thread.resolve("fd").resolve(String.valueOf(Integer.decode(call[1])));
    if (watchesPipe(thread, file)) {
      // The fourth argument of epoll_wait is its time-out, and -1 means none.
      return call[4].endsWith("ffffffff") ? Sight.WAITING : Sight.TIMER_PENDING;
    }
    return call[0].equals(READ) && targetOf(file).equals(pipe) ? Sight.WAITING : Sight.BUSY;
  }

  private boolean watchesPipe(Path thread, Path openFile) {
    if (!targetOf(openFile).equals(EPOLL)) {
      return false;
    }
    String inode = Long.toHexString(Long.parseLong(pipe.replaceAll("\\D", "")));
    Path info = thread.resolve("fdinfo").resolve(openFile.getFileName());
    return read(info).contains(" ino:" + inode + " ");
  }

  /** Its number and its arguments; or one word if the thread is not asleep. */
  private static String[] systemCallOf(Path thread) {
    return read(thread.resolve("syscall")).split(" ", -1);
  }

  /** Empty if the file has been closed. */
  static String targetOf(Path openFile) {
    try {
      return Files.readSymbolicLink(openFile).toString();
    } catch (IOException closed) {
      return "";
    }
  }

  private static List<Path> list(Path folder) {
    try {
      return Folders.list(folder);
    } catch (IOException goneOrHidden) {
      return List.of();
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
