package dev.telestion.deploy.program;

import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.Threads;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A shell that ends the descendants of the launcher's children, and removes their config files. It
 * acts when the pipe from the launcher closes, so it does its job after {@code kill -9} too. One
 * serves all children, for as long as there are any, and it is replaced if somebody kills it.
 *
 * <p>The shell reads its commands from that pipe. Each child's charge has a numbered slot, which is
 * four variables. Thread-safe.
 */
final class Reaper {
  // A descendant that has left the process group is known by a variable that it inherited.
  // The signals need no fork, and "command eval" survives one that fails for lack of memory.
  private static final String SCRIPT =
      """
      trap '' INT TERM HUP
      each() {
        for slot in $slots; do
          eval "folder=\\$folder$slot mark=\\$mark$slot signal=\\$signal$slot group=\\$group$slot"
          [ -z "$folder" ] || "$@"
        done
      }
      send() { [ -n "$group" ] && kill -s "${1:-$signal}" -- "-$group" && alive=yes; }
      list_mark() { printf '%s\\n' "$mark"; }
      remove() { rm -rf -- "$folder"; }
      end() {
        slots=$* alive= tries=40
        each send
        while [ -n "$alive" ] && [ $tries -gt 0 ]; do
          command eval 'sleep 0.05'
          alive= tries=$((tries - 1))
          each send 0
        done
        [ -z "$alive" ] || each send KILL
        for pid in $(each list_mark | grep -lszFx -f - /proc/[0-9]*/environ | cut -d/ -f3); do
          kill -s KILL "$pid"
        done
        each remove
      }
      end_all() {
        set --
        while [ $# -le "$last" ]; do set -- "$@" $#; done
        end "$@"
      }
      trap end_all EXIT
      """;

  private static final Duration END_PATIENCE = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(10);
  private static final Duration REPLACEMENT_PAUSE = Duration.ofSeconds(1);

  // Guarded by the class. A free slot holds null.
  private static final List<@Nullable Charge> SLOTS = new ArrayList<>();
  private static @Nullable Process shell;

  private Reaper() {}

  /** What the reaper knows of one child. */
  static final class Charge {
    private final Path folder;
    private final int slot;
    private String assignments;

    private Charge(Path folder, String mark, StopSignal signal, int slot) {
      this.folder = folder;
      this.slot = slot;
      this.assignments =
          assign("mark", mark)
              + assign("signal", signal.name())
              + assign("group", "")
              + assign("folder", folder.toString());
    }

    void addGroup(long leader) throws IOException {
      amend(this, assign("group", String.valueOf(leader)));
    }

    /** Has the reaper do its job for this child now, and waits for that. */
    void end() {
      try {
        tell("(end " + slot + ") &");
        long deadline = System.nanoTime() + END_PATIENCE.toNanos();
        while (Files.exists(folder) && System.nanoTime() - deadline < 0) {
          LockSupport.parkNanos(POLL.toNanos());
        }
      } catch (IOException e) {
        warn(e);
      }
      release();
    }

    /** Nothing is left of the child. */
    void release() {
      forget(this);
    }

    private String assign(String variable, String value) {
      return variable + slot + "='" + value.replace("'", "'\\''") + "' ";
    }
  }

  /**
   * Before the child starts.
   *
   * @param mark the variable, with its value, by which the child's descendants are known
   */
  static synchronized Charge take(Path folder, String mark, StopSignal signal) throws IOException {
    if (!SLOTS.contains(null)) {
      SLOTS.add(null);
    }
    Charge charge = new Charge(folder, mark, signal, SLOTS.indexOf(null));
    tell(charge.assignments + "last=" + (SLOTS.size() - 1));
    SLOTS.set(charge.slot, charge);
    return charge;
  }

  private static synchronized void amend(Charge charge, String assignment) throws IOException {
    charge.assignments += assignment;
    tell(assignment);
  }

  private static synchronized void forget(Charge charge) {
    SLOTS.set(charge.slot, null);
    Process running = shell;
    if (running == null) {
      return;
    }
    try {
      // A process that keeps forking and exiting slips through every look at /proc.
      write(running, "slots=" + charge.slot + "; each send KILL; " + charge.assign("folder", ""));
      if (SLOTS.stream().allMatch(Objects::isNull)) {
        shell = null;
        SLOTS.clear();
        write(running, "trap - EXIT");
        running.getOutputStream().close();
      }
    } catch (IOException killed) {
      // Its replacement is not told of this child.
    }
  }

  private static synchronized void tell(String command) throws IOException {
    Process running = shell;
    write(running != null && running.isAlive() ? running : startShell(), command);
  }

  private static Process startShell() throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(inOwnSession(List.of("/bin/sh", "-s", "telestion-reaper")))
            .directory(new File("/"))
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().clear();
    builder.environment().put("PATH", "/usr/bin:/bin");
    Process started = builder.start();
    shell = started;
    Futures.when(started.onExit(), never -> replaceSoon(started));
    write(started, SCRIPT + "last=" + (SLOTS.size() - 1));
    for (Charge charge : SLOTS) {
      if (charge != null) {
        write(started, charge.assignments);
      }
    }
    return started;
  }

  private static void replaceSoon(Process ended) {
    CompletableFuture.delayedExecutor(
            REPLACEMENT_PAUSE.toMillis(), TimeUnit.MILLISECONDS, Threads.perTask("reaper"))
        .execute(() -> replace(ended));
  }

  private static synchronized void replace(Process ended) {
    try {
      if (ended.equals(shell) && SLOTS.stream().anyMatch(Objects::nonNull)) {
        startShell();
      }
    } catch (IOException e) {
      warn(e);
      replaceSoon(ended);
    }
  }

  private static void write(Process running, String command) throws IOException {
    Charset fileNames = Charset.forName(System.getProperty("native.encoding"));
    running.getOutputStream().write((command + "\n").getBytes(fileNames));
    running.getOutputStream().flush();
  }

  private static void warn(IOException e) {
    LoggerFactory.getLogger(Reaper.class)
        .warn(
            "Cannot start the process that ends what programs leave behind: {}",
            Failures.reason(e));
  }

  /**
   * The command under {@code setsid}, which replaces itself with it. In a session of its own, a
   * program is not hit out of order by Ctrl-C, and its descendants form a group.
   */
  static List<String> inOwnSession(List<String> command) {
    List<String> wrapped = new ArrayList<>(command);
    for (String setsid : List.of("/usr/bin/setsid", "/bin/setsid")) {
      if (Files.isExecutable(Path.of(setsid))) {
        wrapped.add(0, setsid);
        break;
      }
    }
    return wrapped;
  }
}
