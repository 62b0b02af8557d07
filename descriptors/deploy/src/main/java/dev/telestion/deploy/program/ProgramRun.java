package dev.telestion.deploy.program;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.StartException;
import dev.telestion.common.Threads;
import dev.telestion.config.Overrides;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.resolver.model.ProgramPipe;
import dev.telestion.resolver.model.Readiness;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Workload;
import io.vertx.core.Vertx;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A member that runs as a program. One thread sees it from its spawn to the last descendant. */
public final class ProgramRun implements MemberRun {
  private static final Logger LOG = LoggerFactory.getLogger(ProgramRun.class);
  private static final int LONGEST_LINE = 16_384;
  private static final Duration MOMENT = Duration.ofSeconds(1);

  /** A little less than the supervisor waits, so that no two checks overlap. */
  private static final Duration HEALTH_PATIENCE = Duration.ofMillis(4_800);

  private static final int EXIT_NOT_EXECUTABLE = 126;

  private final Member member;
  private final Workload.Exec workload;
  private final String name;
  private final Vertx vertx;
  private final Map<String, String> stationVariables;
  private final Mailboxes.Run bus;
  private final @Nullable Mailbox mailbox;
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final CompletableFuture<Void> unwanted = new CompletableFuture<>();
  private final CompletableFuture<Void> gone = new CompletableFuture<>();
  private final List<OutputReader> readers = new ArrayList<>();
  private volatile @Nullable ProcessFamily family;
  private volatile @Nullable ProbeCommands probes;
  private volatile boolean killed;
  private @Nullable InputFrames input;

  private ProgramRun(
      Member member,
      Workload.Exec workload,
      String name,
      Vertx vertx,
      Mailboxes.Run bus,
      Map<String, String> stationVariables) {
    this.member = member;
    this.workload = workload;
    this.name = name;
    this.vertx = vertx;
    this.bus = bus;
    this.stationVariables = stationVariables;
    ProgramPipe stdin = workload.settings().stdin();
    this.mailbox = stdin == null ? null : bus.open(stdin.addresses());
  }

  public static ProgramRun spawn(
      Member member,
      Workload.Exec workload,
      String name,
      Vertx vertx,
      Mailboxes.Run bus,
      Map<String, String> stationVariables) {
    if (workload.archive() != null) {
      workload.archive().retain();
    }
    ProgramRun child = new ProgramRun(member, workload, name, vertx, bus, stationVariables);
    Threads.start("exec", child::live);
    return child;
  }

  @Override
  public CompletableFuture<Void> started() {
    return started;
  }

  @Override
  public CompletableFuture<Void> ended() {
    return ended;
  }

  @Override
  public CompletableFuture<Void> stop() {
    unwanted.complete(null);
    return gone;
  }

  @Override
  public CompletableFuture<Void> kill() {
    killed = true;
    ProcessFamily running = family;
    if (running != null) {
      Threads.start("exec-kill", () -> running.members().forEach(ProcessHandle::destroyForcibly));
    }
    return stop();
  }

  /** Tries the descriptor's {@code health} in the background. */
  public CompletableFuture<Void> checkHealth() {
    List<Readiness> signs = workload.settings().health();
    ProcessFamily running = family;
    ProbeCommands commands = probes;
    if (signs == null || running == null || commands == null) {
      return CompletableFuture.completedFuture(null);
    }
    long deadline = System.nanoTime() + HEALTH_PATIENCE.toNanos();
    ReadinessProbe probe =
        new ReadinessProbe(
            signs,
            running,
            commands,
            () -> running.pid() != null && System.nanoTime() - deadline < 0);
    return CompletableFuture.runAsync(probe::require, Threads.perTask("exec-health"));
  }

  @Override
  public @Nullable Long pid() {
    ProcessFamily running = family;
    return running == null ? null : running.pid();
  }

  private void live() {
    try (ProgramFiles files = ProgramFiles.of(workload);
        ProcessFamily processes =
            new ProcessFamily(
                workload.inherited(),
                Overrides.CONFIG_FILE,
                "config.json",
                new StopSignal(requireNonNullElse(workload.settings().stopSignal(), "TERM")))) {
      family = processes;
      if (!unwanted.isDone()) {
        run(files, processes);
      }
    } catch (IOException e) {
      started.completeExceptionally(
          new StartException(
              Failures.reason(e) + (Failures.isOutOfFiles(e) ? ". " + Failures.OUT_OF_FILES : ""),
              e));
    } catch (InterruptedException | RuntimeException e) {
      started.completeExceptionally(e);
      ended.completeExceptionally(e);
    } finally {
      cleanUp();
    }
  }

  private void run(ProgramFiles files, ProcessFamily processes)
      throws IOException, InterruptedException {
    ProgramPipe stdout = workload.settings().stdout();
    ProcessBuilder builder =
        new ProcessBuilder(files.command())
            .directory(files.workingDir().toFile())
            .redirectErrorStream(stdout == null);
    if (mailbox == null) {
      builder.redirectInput(new File("/dev/null"));
    }
    builder.environment().clear();
    builder
        .environment()
        .putAll(
            ProgramConfig.write(
                member.config(), workload, processes.folder().resolve("config.json")));
    builder.environment().putAll(stationVariables);
    ProbeCommands commands = new ProbeCommands(name, files, Map.copyOf(builder.environment()));
    probes = commands;
    ReadinessProbe probe =
        new ReadinessProbe(
            workload.ready(),
            processes,
            commands,
            () -> !unwanted.isDone() && processes.pid() != null);
    Process process = processes.start(builder);
    if (mailbox != null) {
      // The rest of the time is for the program to act on its signal.
      Duration patience = member.supervision().stopTimeout().multipliedBy(3).dividedBy(4);
      input =
          new InputFrames(
              requireNonNull(workload.settings().stdin()), process, name, bus, mailbox, patience);
    }

    OutputLines lines =
        new OutputLines(
            LONGEST_LINE,
            line -> {
              LOG.info("{}", line);
              probe.sawLine(line);
            });
    readers.add(
        new OutputReader(
            stdout == null ? process.getInputStream() : process.getErrorStream(), name, lines));
    if (stdout != null) {
      readers.add(
          new OutputReader(
              process.getInputStream(),
              name,
              new OutputFrames(
                  stdout,
                  process,
                  vertx,
                  bus,
                  () -> process.isAlive() && !unwanted.isDone(),
                  input == null ? () -> {} : input::printed)));
    }

    while (!probe.isReady() && !unwanted.isDone() && !process.waitFor(50, TimeUnit.MILLISECONDS)) {
      // The probe is tried again.
    }
    if (probe.isReady()) {
      started.complete(null);
    }
    awaitExitOrStop(process);
    if (!unwanted.isDone()) {
      report(process.exitValue(), processes, probe, lines);
    }
    if (!processes.members().isEmpty()) {
      unwanted.join();
      terminate(processes);
    }
  }

  private void awaitExitOrStop(Process process) {
    // Process.onExit() would complete only once the output has been read to its end.
    Thread waiting = Thread.currentThread();
    AtomicBoolean over = new AtomicBoolean();
    Futures.when(
        unwanted,
        never -> {
          synchronized (over) {
            if (!over.get()) {
              waiting.interrupt();
            }
          }
        });
    try {
      process.waitFor();
    } catch (InterruptedException stopped) {
      // The caller sees that it is unwanted.
    }
    synchronized (over) {
      over.set(true);
      boolean unused = Thread.interrupted();
    }
  }

  private void report(int code, ProcessFamily processes, ReadinessProbe probe, OutputLines lines)
      throws InterruptedException {
    boolean inBackground = code == 0 && !processes.awaitEnd(MOMENT).isEmpty();
    readers.get(0).awaitEnd(MOMENT.dividedBy(2));
    String account =
        inBackground
            ? "it has put itself in the background, where it cannot be supervised. Give it the option that keeps it in the foreground, or end its script with 'wait'"
            : ProcessFamily.describeExit(code);
    String explanation = lines.lastWords() + (code == 0 ? "" : doubts(code));
    if (probe.isReady()) {
      started.complete(null);
    } else {
      started.completeExceptionally(
          new StartException(account + (inBackground ? "" : " before it was ready") + explanation));
    }
    if (code == 0 && !inBackground) {
      ended.complete(null);
    } else {
      ended.completeExceptionally(new StartException(account + explanation));
    }
  }

  private String doubts(int code) {
    List<String> doubts = new ArrayList<>(workload.doubts());
    if (code == EXIT_NOT_EXECUTABLE) {
      doubts.add(
          "That code means that a file which it runs is not executable. Run chmod +x on that.");
    }
    return doubts.isEmpty() ? "" : ". " + String.join(" ", doubts);
  }

  /** Each gets one signal, and all the time until the supervisor kills them. */
  private void terminate(ProcessFamily processes) throws InterruptedException {
    if (input != null && !killed) {
      input.finish(() -> killed);
    }
    processes.terminate(() -> killed);
  }

  private void cleanUp() {
    try {
      for (OutputReader reader : readers) {
        reader.awaitEnd(MOMENT.multipliedBy(5));
      }
      if (input != null) {
        input.reclaim();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (mailbox != null) {
      bus.stop();
      bus.release(mailbox);
    }
    if (workload.archive() != null) {
      workload.archive().release();
    }
    started.cancel(false);
    gone.complete(null);
  }
}
