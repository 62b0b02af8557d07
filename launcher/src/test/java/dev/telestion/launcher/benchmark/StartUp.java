package dev.telestion.launcher.benchmark;

import static java.util.stream.Collectors.joining;

import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;

/** Time from the spawn until the service is up, and peak memory by then. */
final class StartUp {
  private static final int RUNS = 9;
  private static final int RUNS_OF_EQUALS = 101;

  private record Sample(double seconds, double mebibytes) {}

  private final Bench bench;

  StartUp(Bench bench) {
    this.bench = bench;
  }

  void local() throws Exception {
    Callable<Sample> stock = () -> untilUp(bench.stock("service:Trivial"), 1);
    header("stock");
    compare("local `service:`", RUNS, () -> untilUp(run("service:Trivial"), 1), stock);
    compare(
        "`--version`, against the local start",
        RUNS,
        () -> untilExit(bench.ours("--version")),
        stock);
    Process running = bench.start(run("service:Trivial", "--control=socket"), "");
    bench.await(running, "up");
    compare(
        "`status`, against the local start",
        RUNS,
        () -> untilExit(bench.ours("status", "--control=socket")),
        stock);
    running.destroyForcibly().waitFor();
  }

  void ownProcess() throws Exception {
    Files.writeString(
        bench.dir.resolve("apart.json"),
        "{\"services\": {\"apart\": {\"main\": \"Trivial\", \"process\": true}}}");
    Callable<Sample> stock = () -> untilUp(bench.stock("service:Trivial"), 1);
    header("stock");
    compare(
        "a member in its own process",
        RUNS,
        () -> new Sample(untilUp(run("apart.json"), 1).seconds(), 0),
        stock);
    Process running = bench.start(run("apart.json", "--control=socket"), "");
    bench.await(running, "up");
    Control control = new Control(bench.dir.resolve("socket"));
    Callable<Sample> restart =
        () -> {
          control.awaitAllRunning();
          long began = System.nanoTime();
          control.require(JsonObject.of("command", "restart", "service", "apart"));
          bench.await(running, "up");
          double seconds = (System.nanoTime() - began) / 1e9;
          ProcessHandle member =
              running
                  .descendants()
                  .filter(child -> child.info().command().orElse("").endsWith("/java"))
                  .findFirst()
                  .orElseThrow();
          return new Sample(seconds, Bench.peakMemory(member));
        };
    compare("its restart", RUNS, restart, stock);
    running.destroy();
    running.waitFor();
  }

  void fatJar() throws Exception {
    header("`java -jar`");
    compare(
        "a fat jar with Vert.x 5",
        RUNS,
        () -> new Sample(untilUp(run("fat.jar"), 1).seconds(), 0),
        () -> untilUp(bench.java("-jar", "fat.jar"), 1));
  }

  void otherJava(String home) throws Exception {
    List<String> other = new ArrayList<>(List.of("env", "JAVA_HOME=" + home));
    bench.tool("env", "JAVA_HOME=" + home, bench.installation() + "/libexec/make-class-archive");
    other.addAll(run("service:Trivial"));
    header("this Java");
    compare(
        "local `service:` on " + Path.of(home).getFileName(),
        RUNS_OF_EQUALS,
        () -> untilUp(other, 1),
        () -> untilUp(run("service:Trivial"), 1));
  }

  void stacks() throws Exception {
    header("stack of 1");
    String one = stackOf(1);
    for (int size : List.of(50, 500)) {
      String many = stackOf(size);
      compare("stack of " + size, RUNS, () -> untilUp(run(many), size), () -> untilUp(run(one), 1));
    }
  }

  void archives() throws Exception {
    ArchiveHost host = new ArchiveHost(bench);
    header("stock");
    for (long size : List.of(0L, 20L << 20, 200L << 20, 2_000_000_000L)) {
      String identifier = host.publish(size);
      List<String> ours =
          run(
              identifier,
              "--trust=www/key.asc",
              "--ca-cert=host.pem",
              "--keyserver=" + host.keyserver(),
              "--cache-dir=cache/ours");
      String property = "-Dvertx.httpServiceFactory.";
      List<String> stock =
          bench.stock(
              identifier,
              property + "cacheDir=cache/stock",
              property + "keyserverURITemplate=" + host.keyserver());
      boolean huge = size > 1L << 30;
      String name =
          (size == 0 ? "small" : huge ? "2 GB" : (size >> 20) + " MiB") + " signed archive";
      int runs = size > 20 << 20 ? 3 : RUNS;
      // The stock factory holds an archive in one array, several times over.
      compare(
          name + ", empty cache",
          runs,
          () -> cold(ours, "cache/ours"),
          huge ? null : () -> cold(stock, "cache/stock"));
      compare(
          "the same, cached", runs, () -> untilUp(ours, 1), huge ? null : () -> untilUp(stock, 1));
      if (size == 0) {
        List<String> unattended = new ArrayList<>(ours);
        unattended.add("--unattended");
        compare(
            "the same, `--unattended`",
            runs,
            () -> untilUp(unattended, 1),
            () -> untilUp(stock, 1));
      }
    }
    bench.shell("rm -rf cache www/*.zip");
  }

  private String stackOf(int size) throws Exception {
    String members =
        IntStream.range(0, size)
            .mapToObj(i -> "\"s" + i + "\": {\"main\": \"service:Trivial\"}")
            .collect(joining(","));
    Files.writeString(
        bench.dir.resolve("stack" + size + ".json"), "{\"services\": {" + members + "}}");
    return "service:stack" + size;
  }

  private List<String> run(String identifier, String... more) {
    List<String> line = bench.ours("run", identifier, "--dev", "--no-nats");
    line.addAll(List.of(more));
    return line;
  }

  private Sample cold(List<String> line, String cache) throws Exception {
    bench.shell("rm -rf " + cache + "; sync");
    return untilUp(line, 1);
  }

  private Sample untilUp(List<String> line, int services) throws Exception {
    long began = System.nanoTime();
    Process process = bench.start(line, "");
    for (int i = 0; i < services; i++) {
      bench.await(process, "up");
    }
    Sample sample =
        new Sample((System.nanoTime() - began) / 1e9, Bench.peakMemory(process.toHandle()));
    process.toHandle().destroy();
    process.waitFor();
    return sample;
  }

  private Sample untilExit(List<String> line) throws Exception {
    long began = System.nanoTime();
    bench.tool(line.toArray(new String[0]));
    return new Sample((System.nanoTime() - began) / 1e9, 0);
  }

  private static void header(String baseline) {
    System.out.printf(
        "%n| Work | Time | %1$s | Ratio | Peak memory | %1$s | Ratio |%n|---|--:|--:|--:|--:|--:|--:|%n",
        baseline);
  }

  /** Medians of runs in alternation, after one of each that is not counted. */
  private static void compare(
      String name, int runs, Callable<Sample> work, Callable<Sample> baseline) throws Exception {
    List<Sample> ours = new ArrayList<>();
    List<Sample> theirs = new ArrayList<>();
    for (int i = 0; i <= runs; i++) {
      ours.add(work.call());
      theirs.add(baseline == null ? new Sample(0, 0) : baseline.call());
    }
    Sample a = median(ours.subList(1, runs + 1));
    Sample b = median(theirs.subList(1, runs + 1));
    System.out.printf(
        "| %s | %s | %s |%n",
        name,
        cells(a.seconds(), b.seconds(), "%.2f s"),
        cells(a.mebibytes(), b.mebibytes(), "%.0f MiB"));
  }

  private static Sample median(List<Sample> samples) {
    return new Sample(
        Bench.median(samples.stream().map(Sample::seconds).toList()),
        Bench.median(samples.stream().map(Sample::mebibytes).toList()));
  }

  private static String cells(double ours, double baseline, String format) {
    if (ours == 0 || baseline == 0) {
      return (ours == 0 ? "" : format.formatted(ours)) + " | |";
    }
    return (format + " | " + format + " | %.2f").formatted(ours, baseline, ours / baseline);
  }
}
