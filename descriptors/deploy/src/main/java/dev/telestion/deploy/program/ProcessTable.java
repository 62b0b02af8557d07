package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The machine's processes at one moment, from /proc. Reading all of that costs milliseconds, so a
 * station that stops many programs must not do it for each. Callers that ask at the same time share
 * one reading, and a process that was read a moment ago is not read again: it cannot have joined a
 * family meanwhile, and its number is not yet used anew.
 */
final class ProcessTable {
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long KERNEL_SESSION = 0;

  private static @Nullable ProcessTable latest;

  private final long began = System.nanoTime();
  private final Map<Long, Row> rows = new HashMap<>();
  private final Map<Long, List<Long>> byParent = new HashMap<>();
  private final Map<Long, List<Long>> bySession = new HashMap<>();
  private final Map<String, List<Long>> byMark = new HashMap<>();

  /** The marks are those of its variables that name a family's folder. */
  private record Row(long parent, long session, List<String> marks, long freshUntil) {}

  private ProcessTable(Map<Long, Row> earlier) throws IOException {
    String[] names = new File("/proc").list();
    if (names == null) {
      throw new IOException("/proc cannot be read");
    }
    for (String name : names) {
      if (Character.isDigit(name.charAt(0))) {
        long pid = Long.parseLong(name);
        Row known = earlier.get(pid);
        Row row = known != null && known.freshUntil() - began > 0 ? known : readRow(pid);
        if (row != null) {
          add(pid, row);
        }
      }
    }
  }

  /** It has every process that was there before the call, and still is. */
  static ProcessTable current() throws IOException {
    long asked = System.nanoTime();
    synchronized (ProcessTable.class) {
      if (latest == null || latest.began - asked <= 0) {
        latest = new ProcessTable(latest == null ? Map.of() : latest.rows);
      }
      return latest;
    }
  }

  List<Long> childrenOf(long pid) {
    return byParent.getOrDefault(pid, List.of());
  }

  List<Long> inSession(long session) {
    return bySession.getOrDefault(session, List.of());
  }

  /** Those that have this variable, given with its value. */
  List<Long> marked(String mark) {
    return byMark.getOrDefault(mark, List.of());
  }

  /** A zombie, which a container may never reap, does not count. */
  static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && !statusOf(process.pid())[0].equals("Z");
  }

  /** Empty if the process is gone, or belongs to another user. */
  static String read(long pid, String file) {
    try (InputStream content = new FileInputStream("/proc/" + pid + "/" + file)) {
      return new String(content.readAllBytes(), UTF_8);
    } catch (IOException goneOrForeign) {
      return "";
    }
  }

  private void add(long pid, Row row) {
    rows.put(pid, row);
    byParent.computeIfAbsent(row.parent(), key -> new ArrayList<>()).add(pid);
    bySession.computeIfAbsent(row.session(), key -> new ArrayList<>()).add(pid);
    for (String mark : row.marks()) {
      byMark.computeIfAbsent(mark, key -> new ArrayList<>()).add(pid);
    }
  }

  private @Nullable Row readRow(long pid) {
    String[] status = statusOf(pid);
    if (status.length < 4) {
      return null;
    }
    long session = Long.parseLong(status[3]);
    String environment = read(pid, "environ");
    List<String> marks = new ArrayList<>();
    for (String variable : environment.split("\0", -1)) {
      if (variable.contains(ProcessFamily.FOLDER_PREFIX)) {
        marks.add(variable);
      }
    }
    // In the midst of an exec, a process shows no variables.
    boolean isSettled =
        !environment.isEmpty()
            || session == KERNEL_SESSION
            || !new File("/proc/" + pid + "/environ").canRead();
    return new Row(
        Long.parseLong(status[1]), session, marks, isSettled ? began + FRESH_NANOS : began);
  }

  /** State, parent, group and session, from proc_pid_stat(5). */
  private static String[] statusOf(long pid) {
    String stat = read(pid, "stat");
    return stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", 5);
  }
}
