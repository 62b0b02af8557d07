package dev.telestion.deploy.program;

import dev.telestion.common.Failures;
import dev.telestion.common.StartException;
import dev.telestion.common.Threads;
import dev.telestion.deploy.member.MemberRun;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Workload;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A member that runs as a program. One thread sees it from its spawn to the last descendant. */
public final class ProgramRun implements MemberRun {
  private static final Map<Integer, String> SIGNALS =
      Map.of(1, "HUP", 2, "INT", 6, "ABRT", 9, "KILL", 11, "SEGV", 13, "PIPE", 15, "TERM");
  private static final int EXIT_ON_SIGNAL = 128;

  private final Member member;
  private final Workload.Exec workload;
  private final String name;
  private final CompletableFuture<Void> started = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final CompletableFuture<Void> gone = new CompletableFuture<>();
  private final List<ProcessHandle> signalled = new ArrayList<>();
  private @Nullable Process process;
  private boolean unwanted;

  private ProgramRun(Member member, Workload.Exec workload, String name) {
    this.member = member;
    this.workload = workload;
    this.name = name;
  }

  public static MemberRun spawn(Member member, Workload.Exec workload, String name) {
    if (workload.archive() != null) {
      workload.archive().retain();
    }
    ProgramRun child = new ProgramRun(member, workload, name);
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
    return signalInBackground(ProcessHandle::destroy);
  }

  @Override
  public CompletableFuture<Void> kill() {
    return signalInBackground(ProcessHandle::destroyForcibly);
  }

  private CompletableFuture<Void> signalInBackground(Consumer<ProcessHandle> signal) {
    Threads.start("exec-stop", () -> signal(signal));
    return gone;
  }

  private synchronized void signal(Consumer<ProcessHandle> signal) {
    unwanted = true;
    if (process != null && process.isAlive()) {
      List<ProcessHandle> family = new ArrayList<>(List.of(process.toHandle()));
      process.descendants().forEach(family::add);
      signalled.addAll(family);
      family.forEach(signal);
    }
  }

  private void live() {
    try (ProgramFiles files = ProgramFiles.of(workload);
        Reaper reaper = Reaper.start(workload.inherited())) {
      Process running = start(files, reaper);
      if (running != null) {
        watch(running);
      }
    } catch (IOException e) {
      started.completeExceptionally(new StartException(Failures.reason(e), e));
    } catch (InterruptedException | RuntimeException e) {
      started.completeExceptionally(e);
      ended.completeExceptionally(e);
    } finally {
      sweep();
      if (workload.archive() != null) {
        workload.archive().release();
      }
      started.cancel(false);
      gone.complete(null);
    }
  }

  private synchronized @Nullable Process start(ProgramFiles files, Reaper reaper)
      throws IOException {
    if (unwanted) {
      return null;
    }
    ProcessBuilder builder =
        new ProcessBuilder(Reaper.inOwnSession(files.command()))
            .directory(files.workingDir().toFile())
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true);
    builder.environment().clear();
    builder
        .environment()
        .putAll(ProgramConfig.write(member.config(), workload, reaper.configFile()));
    process = builder.start();
    reaper.watch(process);
    return process;
  }

  private void watch(Process running) throws InterruptedException {
    ReadinessProbe probe = new ReadinessProbe(workload.ready());
    ProgramOutput output = new ProgramOutput(running.getInputStream(), name, probe::sawLine);
    boolean ready = probe.isReady();
    while (!ready && !running.waitFor(50, TimeUnit.MILLISECONDS)) {
      ready = probe.isReady();
    }
    if (ready) {
      started.complete(null);
    }
    int code = running.waitFor();
    String lastLine = output.awaitLastLine();
    String signal = SIGNALS.get(code - EXIT_ON_SIGNAL);
    String account =
        "its process exited with code " + code + (signal == null ? "" : " (SIG" + signal + ")");
    String lastWords = lastLine.isEmpty() ? "" : "; its last output: " + lastLine;
    if (ready || probe.isReady()) {
      started.complete(null);
    } else {
      started.completeExceptionally(
          new StartException(account + " before it was ready" + lastWords));
    }
    if (code == 0) {
      ended.complete(null);
    } else {
      ended.completeExceptionally(new StartException(account + lastWords));
    }
  }

  private synchronized void sweep() {
    signalled.forEach(ProcessHandle::destroyForcibly);
  }
}
