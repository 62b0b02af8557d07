package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A child process with all that it starts in turn: its session, its descendants, and whatever has
 * inherited a variable that marks it. Thread-safe.
 */
public final class ProcessFamily implements AutoCloseable {
  private static final Map<Integer, String> SIGNALS =
      Map.of(1, "HUP", 2, "INT", 6, "ABRT", 9, "KILL", 11, "SEGV", 13, "PIPE", 15, "TERM");

  /** The JDK, like a shell, reports an end by a signal as 128 plus its number. */
  private static final int EXIT_ON_SIGNAL = 128;

  private static final int POLL_MILLIS = 20;

  private final Reaper reaper;
  private final StopSignal signal;
  private final Set<ProcessHandle> known = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Process leader;

  /** The variable's value is the path of that file in {@link #folder}. */
  public ProcessFamily(
      String member,
      Map<String, String> environment,
      String variable,
      String file,
      StopSignal signal)
      throws IOException {
    Path folder = Scratch.runtimeFolder(environment, "telestion-exec-", /* bytes= */ 0);
    this.signal = signal;
    this.reaper =
        Reaper.start(member, folder, variable + "=" + folder.resolve(file), signal.name());
  }

  /** Only this user can enter it, and it ends with the family. */
  public Path folder() {
    return reaper.folder();
  }

  public Process start(ProcessBuilder builder) throws IOException {
    Process process =
        builder.command(signal.makeReceivable(Reaper.inOwnSession(builder.command()))).start();
    leader = process;
    reaper.watch(process);
    return process;
  }

  /** The process that was started, while it is alive. */
  public @Nullable Long pid() {
    Process process = leader;
    return process == null || !process.isAlive() ? null : process.pid();
  }

  /** Sends the stop signal to all, and waits for their end unless they are killed first. */
  void terminate(BooleanSupplier killed) throws InterruptedException {
    signal.sendTo(members());
    boolean hasLookedForDeaf = signal.equals(StopSignal.TERM);
    // What they start in order to clean up is waited for too.
    while (!killed.getAsBoolean() && !awaitEnd(Duration.ofMillis(100)).isEmpty()) {
      if (!hasLookedForDeaf && pid() == null) {
        // A shell has its background jobs ignore SIGINT and SIGQUIT.
        hasLookedForDeaf = true;
        StopSignal.TERM.sendTo(
            members().stream()
                .filter(member -> signal.isIgnoredBy(read(member, "status")))
                .toList());
      }
    }
    if (killed.getAsBoolean()) {
      members().forEach(ProcessHandle::destroyForcibly);
    }
  }

  /** Those that are alive. */
  public List<ProcessHandle> members() {
    Process process = leader;
    if (process == null) {
      return List.of();
    }
    known.add(process.toHandle());
    Map<ProcessHandle, String[]> others = new HashMap<>();
    ProcessHandle.allProcesses().forEach(other -> others.put(other, statusOf(other)));
    others.forEach(
        (other, status) -> {
          if (status.length > 3
              && (status[3].equals(String.valueOf(process.pid()))
                  || ("\0" + read(other, "environ")).contains("\0" + reaper.mark() + "\0"))) {
            known.add(other);
          }
        });
    known.removeIf(member -> !isRunning(member));
    for (int before = 0; before != known.size(); ) {
      before = known.size();
      Set<String> parents =
          known.stream().map(member -> String.valueOf(member.pid())).collect(Collectors.toSet());
      others.forEach(
          (other, status) -> {
            if (status.length > 1 && !status[0].equals("Z") && parents.contains(status[1])) {
              known.add(other);
            }
          });
    }
    return List.copyOf(known);
  }

  /** It looks through all processes only if none of those that it knows will do. */
  boolean hasMember(Predicate<ProcessHandle> test) {
    return known.stream().filter(ProcessFamily::isRunning).anyMatch(test)
        || members().stream().anyMatch(test);
  }

  /** Returns those that are left after that time. */
  public List<ProcessHandle> awaitEnd(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    List<ProcessHandle> left = members();
    while (!left.isEmpty() && System.nanoTime() - deadline < 0) {
      Thread.sleep(POLL_MILLIS);
      left = left.stream().anyMatch(ProcessFamily::isRunning) ? left : members();
    }
    return left.stream().filter(ProcessFamily::isRunning).toList();
  }

  public static String describeExit(int code) {
    String signal = SIGNALS.get(code - EXIT_ON_SIGNAL);
    return "its process exited with code " + code + (signal == null ? "" : " (SIG" + signal + ")");
  }

  /** Ends whatever is left. */
  @Override
  public void close() throws IOException {
    known.forEach(ProcessHandle::destroyForcibly);
    reaper.close();
  }

  // A zombie, which a container may never reap, does not count.
  private static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && !statusOf(process)[0].equals("Z");
  }

  /** State, parent, group and session, from proc_pid_stat(5). */
  private static String[] statusOf(ProcessHandle process) {
    String stat = read(process, "stat");
    return stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", 5);
  }

  private static String read(ProcessHandle process, String file) {
    try {
      return new String(Files.readAllBytes(Path.of("/proc/" + process.pid(), file)), UTF_8);
    } catch (IOException goneOrForeign) {
      return "";
    }
  }
}
