package dev.telestion.launcher.benchmark;

import dev.telestion.common.Folders;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** What it costs to keep 20 idle programs running. */
final class Footprint {
  private static final int PROGRAMS = 20;
  private static final int RUNS = 3;
  private static final List<String> FIGURES =
      List.of(
          "all running, s",
          "idle processor time, ms a minute",
          "memory, MiB",
          "restart after a kill, s",
          "stop, s");

  private final Bench bench;

  Footprint(Bench bench) {
    this.bench = bench;
  }

  void besideSupervisord() throws Exception {
    JsonObject members = new JsonObject();
    StringBuilder sections =
        new StringBuilder("[supervisord]\nnodaemon=true\nsilent=true\nchildlogdir=.\n");
    Files.writeString(bench.dir.resolve("idler"), "echo $$ >> pids; exec sleep 600\n");
    for (int i = 0; i < PROGRAMS; i++) {
      members.put("p" + i, JsonObject.of("main", "exec:sh", "args", List.of("idler")));
      sections.append("[program:p").append(i).append("]\ncommand=sh idler\nautorestart=true\n");
    }
    Files.writeString(
        bench.dir.resolve("idlers.json"), JsonObject.of("services", members).encode());
    Files.writeString(bench.dir.resolve("idlers.conf"), sections);
    List<List<Double>> ours = new ArrayList<>();
    List<List<Double>> theirs = new ArrayList<>();
    for (int run = 0; run < RUNS; run++) {
      ours.add(measure(bench.ours("run", "idlers.json", "--dev", "--no-nats")));
      theirs.add(measure(List.of("supervisord", "-c", "idlers.conf")));
    }
    System.out.println("\n| 20 programs | ours | supervisord | ratio |\n|---|--:|--:|--:|");
    for (int figure = 0; figure < FIGURES.size(); figure++) {
      double mine = median(ours, figure);
      double other = median(theirs, figure);
      System.out.printf(
          "| %s | %.2f | %.2f | %.2f |%n", FIGURES.get(figure), mine, other, mine / other);
    }
  }

  private static double median(List<List<Double>> runs, int figure) {
    return Bench.median(runs.stream().map(run -> run.get(figure)).toList());
  }

  /** In the order of {@link #FIGURES}. */
  private List<Double> measure(List<String> command) throws Exception {
    Path pids = Files.writeString(bench.dir.resolve("pids"), "");
    long began = System.nanoTime();
    Process supervisor = bench.start(command, "");
    Bench.until("all programs", () -> Files.readAllLines(pids).size() == PROGRAMS);
    double allRunning = secondsSince(began);

    TimeUnit.SECONDS.sleep(10);
    List<String> programs = Files.readAllLines(pids);
    List<Path> own =
        Stream.concat(Stream.of(supervisor.toHandle()), supervisor.descendants())
            .map(process -> String.valueOf(process.pid()))
            .filter(pid -> !programs.contains(pid))
            .map(pid -> Path.of("/proc", pid))
            .toList();
    double before = processorMillis(own);
    TimeUnit.SECONDS.sleep(30);
    double idle = 2 * (processorMillis(own) - before);
    double memory = proportionalMebibytes(own);

    began = System.nanoTime();
    ProcessHandle.of(Long.parseLong(programs.get(0))).orElseThrow().destroyForcibly();
    Bench.until("the restart", () -> Files.readAllLines(pids).size() > PROGRAMS);
    double restart = secondsSince(began);

    TimeUnit.SECONDS.sleep(2);
    began = System.nanoTime();
    supervisor.toHandle().destroy();
    supervisor.waitFor();
    return List.of(allRunning, idle, memory, restart, secondsSince(began));
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  private static double processorMillis(List<Path> processes) throws IOException {
    long nanos = 0;
    for (Path process : processes) {
      for (Path thread : Folders.list(process.resolve("task"))) {
        nanos += Long.parseLong(Files.readString(thread.resolve("schedstat")).split(" ", 2)[0]);
      }
    }
    return nanos / 1e6;
  }

  private static double proportionalMebibytes(List<Path> processes) throws IOException {
    long kibibytes = 0;
    for (Path process : processes) {
      String summary = Files.readString(process.resolve("smaps_rollup"));
      kibibytes += Long.parseLong(summary.replaceFirst("(?s).*\nPss:\\s*(\\d+).*", "$1"));
    }
    return kibibytes / 1024.0;
  }
}
