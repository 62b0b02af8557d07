package dev.telestion.launcher.benchmark;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What {@code bin/benchmark} runs, from the checkout's root. It prints Markdown tables. */
public final class Benchmark {
  private static final List<String> PARTS =
      List.of(
          "start",
          "stacks",
          "archives",
          "process",
          "bus",
          "telemetry",
          "framings",
          "members",
          "five",
          "filter",
          "export",
          "demo",
          "programs");

  private Benchmark() {}

  public static void main(String[] arguments) throws Exception {
    List<String> parts = new ArrayList<>(List.of(arguments));
    Path command = Path.of("bin/telestion");
    if (parts.size() >= 2 && parts.get(0).equals("--command")) {
      command = Path.of(parts.get(1));
      parts.subList(0, 2).clear();
    }
    if (!PARTS.containsAll(parts)) {
      throw new IllegalArgumentException("The parts are " + PARTS);
    }
    System.out.printf(
        "Java %s, %d cores%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
    try (Bench bench = new Bench(command.toAbsolutePath())) {
      StartUp startUp = new StartUp(bench);
      for (String part : parts.isEmpty() ? PARTS : parts) {
        switch (part) {
          case "start" -> {
            startUp.local();
            if (System.getenv("OTHER_JAVA_HOME") != null) {
              startUp.otherJava(System.getenv("OTHER_JAVA_HOME"));
            }
          }
          case "process" -> startUp.ownProcess();
          case "framings" -> new Streams(bench).framings();
          case "members" -> new Streams(bench).members();
          case "five" -> {
            bench.buildFatJar();
            startUp.fatJar();
            new Streams(bench).onVertx5();
          }
          case "filter" -> new Streams(bench).pythonFilter(System.getenv("OTHER_COMMAND"));
          case "export" -> new Streams(bench).floodAndExport();
          case "demo" -> new Throughput(bench).demo();
          case "programs" -> new Footprint(bench).besideSupervisord();
          case "stacks" -> startUp.stacks();
          case "archives" -> startUp.archives();
          case "bus" -> new Throughput(bench).eventBus();
          default -> new Throughput(bench).telemetry();
        }
      }
    }
  }
}
