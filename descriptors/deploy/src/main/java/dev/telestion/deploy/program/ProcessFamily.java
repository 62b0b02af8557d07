package dev.telestion.deploy.program;

import dev.telestion.common.Folders;
import dev.telestion.common.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A child process with all that it starts in turn: its session, its descendants, and whatever has
 * inherited a variable that marks it. Thread-safe.
 */
public final class ProcessFamily implements AutoCloseable {
  static final String FOLDER_PREFIX = "telestion-exec-";

  private static final Map<Integer, String> SIGNALS =
      Map.of(1, "HUP", 2, "INT", 6, "ABRT", 9, "KILL", 11, "SEGV", 13, "PIPE", 15, "TERM");

  /** The JDK, like a shell, reports an end by a signal as 128 plus its number. */
  private static final int EXIT_ON_SIGNAL = 128;

  private static final int POLL_MILLIS = 20;

  private final Path folder;
  private final String mark;
  private final Reaper.Charge charge;
  private final StopSignal signal;
  private final Set<ProcessHandle> known = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Process leader;

  /** The variable's value is the path of that file in {@link #folder}. */
  public ProcessFamily(
      Map<String, String> environment, String variable, String file, StopSignal signal)
      throws IOException {
    this.folder = Scratch.runtimeFolder(environment, FOLDER_PREFIX, /* bytes= */ 0);
    this.mark = variable + "=" + folder.resolve(file);
    this.signal = signal;
    try {
      this.charge = Reaper.take(folder, mark, signal);
    } catch (IOException e) {
      Files.delete(folder);
      throw e;
    }
  }

  /** Only this user can enter it, and it ends with the family. */
  public Path folder() {
    return folder;
  }

  public Process start(ProcessBuilder builder) throws IOException {
    Process process =
        builder.command(signal.makeReceivable(Reaper.inOwnSession(builder.command()))).start();
    leader = process;
    known.add(process.toHandle());
    charge.addGroup(process.pid());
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
    boolean hasLookedForDeaf = signal.isTerm();
    // What they start in order to clean up is waited for too.
    while (!killed.getAsBoolean() && !awaitEnd(Duration.ofMillis(100)).isEmpty()) {
      if (!hasLookedForDeaf && pid() == null) {
        // A shell has its background jobs ignore SIGINT and SIGQUIT.
        hasLookedForDeaf = true;
        StopSignal.TERM.sendTo(
            members().stream()
                .filter(member -> signal.isIgnoredBy(ProcessTable.read(member.pid(), "status")))
                .toList());
      }
    }
    if (killed.getAsBoolean()) {
      members().forEach(ProcessHandle::destroyForcibly);
    }
  }

  /** Those that are alive. */
  public List<ProcessHandle> members() {
    try {
      return findMembers();
    } catch (IOException cannotLook) {
      return known.stream().filter(ProcessTable::isRunning).toList();
    }
  }

  private List<ProcessHandle> findMembers() throws IOException {
    Process process = leader;
    if (process == null) {
      return List.of();
    }
    ProcessTable table = ProcessTable.current();
    known.removeIf(member -> !ProcessTable.isRunning(member));
    Deque<Long> found = new ArrayDeque<>(table.inSession(process.pid()));
    found.addAll(table.marked(mark));
    known.forEach(member -> found.addAll(table.childrenOf(member.pid())));
    for (Long pid; (pid = found.poll()) != null; ) {
      Optional<ProcessHandle> member = ProcessHandle.of(pid).filter(ProcessTable::isRunning);
      if (member.isPresent() && known.add(member.get())) {
        found.addAll(table.childrenOf(pid));
      }
    }
    return List.copyOf(known);
  }

  /** It looks through all processes only if none of those that it knows will do. */
  boolean hasMember(Predicate<ProcessHandle> test) {
    return known.stream().filter(ProcessTable::isRunning).anyMatch(test)
        || members().stream().anyMatch(test);
  }

  /** Returns those that are left after that time. */
  public List<ProcessHandle> awaitEnd(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    List<ProcessHandle> left = members();
    while (!left.isEmpty() && System.nanoTime() - deadline < 0) {
      Thread.sleep(POLL_MILLIS);
      left = left.stream().anyMatch(ProcessTable::isRunning) ? left : members();
    }
    return left.stream().filter(ProcessTable::isRunning).toList();
  }

  public static String describeExit(int code) {
    String signal = SIGNALS.get(code - EXIT_ON_SIGNAL);
    return "its process exited with code " + code + (signal == null ? "" : " (SIG" + signal + ")");
  }

  /** Ends whatever is left, and removes the folder. */
  @Override
  public void close() {
    known.forEach(ProcessHandle::destroyForcibly);
    try {
      if (findMembers().isEmpty()) {
        Folders.delete(folder);
        charge.release();
        return;
      }
    } catch (IOException outOfFilesOrNotLinux) {
      // The reaper needs neither.
    }
    charge.end();
  }
}
