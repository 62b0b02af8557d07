package dev.telestion.launcher.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** A scratch folder with the compiled fixtures, in which both launchers are started alike. */
final class Bench implements AutoCloseable {
  private static final Path FIXTURES =
      Path.of("launcher/src/test/resources/benchmark").toAbsolutePath();
  private static final Path STOCK_JARS =
      Path.of("launcher/target/benchmark/stock").toAbsolutePath();
  private static final String JDK = System.getProperty("java.home");

  final Path dir = Files.createTempDirectory("telestion-benchmark");
  private final Path command;
  private final List<Process> processes = new ArrayList<>();

  Bench(Path command) throws Exception {
    this.command = command;
    String jar = Path.of("launcher/target/dist/lib/telestion.jar").toAbsolutePath().toString();
    List<String> javac =
        new ArrayList<>(List.of(JDK + "/bin/javac", "-proc:none", "-cp", jar, "-d", "."));
    javac.add(FIXTURES.resolveSibling("services/Trouble.java").toString());
    for (String name :
        List.of(
            "Trivial",
            "RoundTrips",
            "ByHand",
            "DemoByHand",
            "Relay",
            "Counter",
            "PlainCounter",
            "OldStyleStart")) {
      javac.add(FIXTURES.resolve(name + ".java").toString());
      Files.writeString(dir.resolve(name + ".json"), "{\"main\": \"" + name + "\"}");
    }
    tool(javac.toArray(new String[0]));
  }

  Path installation() throws IOException {
    Path home = command.toRealPath().getParent().getParent();
    return Files.exists(home.resolve("libexec")) ? home : home.resolve("launcher/target/dist");
  }

  List<String> ours(String... arguments) {
    List<String> line = new ArrayList<>(List.of(command.toString()));
    line.addAll(List.of(arguments));
    return line;
  }

  List<String> stock(String identifier, String... properties) {
    List<String> line = new ArrayList<>(List.of(JDK + "/bin/java", "-Djava.io.tmpdir=" + dir));
    line.addAll(List.of(properties));
    line.addAll(
        identifier.startsWith("https:")
            ? List.of(
                "-Djdk.util.jar.enableMultiRelease=false",
                "-Djars=" + STOCK_JARS,
                "-cp",
                ".",
                "OldStyleStart")
            : List.of("-cp", STOCK_JARS + "/*:.", "io.vertx.core.Launcher"));
    line.addAll(List.of("run", identifier));
    return line;
  }

  Process start(List<String> line, String javaOptions) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(line)
            .directory(dir.toFile())
            .redirectError(dir.resolve("stderr").toFile());
    builder.environment().keySet().retainAll(List.of("PATH"));
    builder.environment().put("JAVA_HOME", JDK);
    builder.environment().put("JAVA_OPTS", javaOptions);
    builder.environment().put("HOME", dir.toString());
    builder.environment().put("XDG_RUNTIME_DIR", dir.toString());
    processes.removeIf(process -> !process.isAlive());
    processes.add(builder.start());
    return processes.get(processes.size() - 1);
  }

  /** The rest of the next line of stdout that starts with the word. */
  String await(Process process, String word) throws IOException {
    BufferedReader out = process.inputReader(UTF_8);
    for (String line = out.readLine(); line != null; line = out.readLine()) {
      if (line.startsWith(word)) {
        return line.substring(word.length());
      }
    }
    throw new IOException(
        "It ended before \"" + word + "\":\n" + Files.readString(dir.resolve("stderr")));
  }

  void tool(String... line) throws IOException, InterruptedException {
    if (start(List.of(line), "").waitFor() != 0) {
      throw new IOException(List.of(line) + " failed:\n" + Files.readString(dir.resolve("stderr")));
    }
  }

  void shell(String script) throws IOException, InterruptedException {
    tool("sh", "-ec", script);
  }

  /** The most memory that the process has had resident, in MiB. */
  static double peakMemory(ProcessHandle process) throws IOException {
    return status(process, "VmHWM") / 1024.0;
  }

  /** A number from what Linux says of the process. */
  static long status(ProcessHandle process, String name) throws IOException {
    String status = Files.readString(Path.of("/proc/" + process.pid() + "/status"));
    return Long.parseLong(status.replaceFirst("(?s).*" + name + ":\\s*(\\d+).*", "$1"));
  }

  static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  static Socket connect(int port) throws Exception {
    Socket[] socket = new Socket[1];
    until(
        "port " + port,
        () -> {
          try {
            socket[0] = new Socket(InetAddress.getLoopbackAddress(), port);
            return true;
          } catch (IOException notYet) {
            return false;
          }
        });
    return socket[0];
  }

  static void until(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
    while (!condition.call()) {
      if (System.nanoTime() - deadline > 0) {
        throw new IOException("Waited in vain for " + what);
      }
      Thread.sleep(5);
    }
  }

  @Override
  public void close() throws IOException {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
    start(List.of("sh", "-c", "gpgconf --kill all; rm -rf \"$HOME\""), "").onExit().join();
  }

  /** Makes {@code fat.jar} with Vert.x 5, as the Vert.x starter's build does. */
  void buildFatJar() throws IOException, InterruptedException {
    shell(
        """
        mkdir fat; cd fat
        for jar in '%2$s'/*.jar; do
          '%1$s/bin/jar' xf "$jar"
          for file in META-INF/services/*; do
            [ -f "$file" ] && mkdir -p ../services && { cat "$file"; echo; } >>"../services/${file##*/}" && rm "$file"
          done || true
        done
        cp ../services/* META-INF/services/; cp ../PlainCounter.* .; find . -name module-info.class -delete
        '%1$s/bin/javac' -proc:none -cp . -d . '%3$s'
        printf 'Main-Class: io.vertx.launcher.application.VertxApplication\\nMain-Verticle: Starter\\nMulti-Release: true\\n' >../manifest
        '%1$s/bin/jar' cfm ../fat.jar ../manifest .
        """
            .formatted(
                JDK,
                STOCK_JARS.resolveSibling("five"),
                FIXTURES.resolveSibling("five/Starter.java")));
  }

  List<String> java(String... arguments) {
    List<String> line = new ArrayList<>(List.of(JDK + "/bin/java"));
    line.addAll(List.of(arguments));
    return line;
  }
}
