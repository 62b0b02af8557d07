package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.testing.Tool;
import dev.telestion.archives.testing.WebHost;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * The base of the end-to-end tests: a working folder, a clean environment that names only loopback,
 * and the installed command. What a test starts ends with it.
 */
abstract class Lab {
  static final Path DIST =
      Path.of(System.getProperty("telestion.dist", "target/dist")).toAbsolutePath();

  /** The working folder and home. */
  @TempDir Path dir;

  /** For the processes that are started from now on. */
  final Map<String, String> env = new HashMap<>();

  Path command = DIST.resolve("bin/telestion");

  @TempDir private Path outputs;
  private final List<Launch> launches = new ArrayList<>();
  private final List<WebHost> hosts = new ArrayList<>();

  @BeforeEach
  void cleanEnvironment() throws IOException {
    env.put("PATH", System.getenv("PATH") + ":/usr/sbin");
    env.put("JAVA_HOME", System.getProperty("java.home"));
    env.put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    env.put("HOME", dir.toString());
    env.put("XDG_CACHE_HOME", dir.resolve("cache").toString());
    env.put("XDG_CONFIG_HOME", dir.resolve("etc").toString());
    env.put("XDG_RUNTIME_DIR", Files.createDirectory(dir.resolve("run")).toString());
    env.put("TELESTION_KEYSERVER", "http://127.0.0.1:" + freePort() + "/%016X");
    env.put("TELESTION_REPOSITORY", "http://127.0.0.1:" + freePort() + "/");
  }

  @AfterEach
  void endEverything() throws IOException {
    List<ProcessHandle> children =
        launches.stream().flatMap(launch -> launch.process.descendants()).toList();
    launches.forEach(Launch::kill);
    // Nothing may still be writing when the folder is removed.
    children.forEach(ProcessHandle::destroyForcibly);
    await().until(() -> children.stream().noneMatch(child -> isRunning(child.pid())));
    for (WebHost host : hosts) {
      host.close();
    }
  }

  static ConditionFactory await() {
    return Awaitility.await()
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(90));
  }

  Launch telestion(Object... arguments) {
    List<Object> line = new ArrayList<>(List.of(command));
    line.addAll(List.of(arguments));
    return spawn(line.toArray());
  }

  /** {@code run ID --dev --no-nats}, and more. */
  Launch run(Object identifier, Object... more) {
    List<Object> line = new ArrayList<>(List.of("run", identifier, "--dev", "--no-nats"));
    line.addAll(List.of(more));
    return telestion(line.toArray());
  }

  /** Runs a beacon until it has started, stops it, and returns its report. */
  JsonObject runOnce(Object identifier, Object... more) {
    Launch launch = run(identifier, more);
    JsonObject report = launch.started();
    launch.stop();
    return report;
  }

  Launch spawn(Object... line) {
    ProcessBuilder builder =
        new ProcessBuilder(List.of(line).stream().map(Object::toString).toList());
    builder.directory(dir.toFile()).environment().clear();
    builder.environment().putAll(env);
    try {
      Launch launch =
          new Launch(
              builder,
              outputs.resolve(launches.size() + ".out"),
              outputs.resolve(launches.size() + ".err"));
      launches.add(launch);
      return launch;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The one running launcher's status of a service. */
  JsonObject statusOf(String service) {
    return telestion("status", "--json").json().getJsonArray("services").stream()
        .map(JsonObject.class::cast)
        .filter(entry -> entry.getString("name").equals(service))
        .findFirst()
        .orElseThrow();
  }

  Path write(String name, String text) {
    return write(name, text.getBytes(UTF_8));
  }

  Path write(String name, byte[] content) {
    return Tool.write(dir.resolve(name), content);
  }

  /** Writes JSON that is spelled with single quotes. */
  Path writeJson(String name, String json) {
    return write(name, json.replace('\'', '"'));
  }

  /** Puts {@code service:beacon} in the working folder, with these further descriptor fields. */
  String beacon(String fields) {
    Classes.beacon("1").forEach(this::write);
    writeJson("beacon.json", "{'main': 'Beacon', " + fields + "}");
    return "service:beacon";
  }

  /** Puts {@code service:station} with these members in the working folder, beside the beacon. */
  String stack(String members) {
    beacon("");
    writeJson("station.json", "{'services': {" + members + "}}");
    return "service:station";
  }

  WebHost webHost(boolean tls) {
    hosts.add(new WebHost(tls));
    return hosts.get(hosts.size() - 1);
  }

  static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static boolean isListening(int port) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.getLocalPort() != port;
    } catch (IOException e) {
      return false;
    }
  }

  /** A zombie, which a container may never reap, does not count. */
  static boolean isRunning(long pid) {
    try {
      String stat = Files.readString(Path.of("/proc/" + pid + "/stat"));
      return stat.charAt(stat.lastIndexOf(')') + 2) != 'Z';
    } catch (IOException gone) {
      return false;
    }
  }
}
