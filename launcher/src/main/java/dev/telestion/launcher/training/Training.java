package dev.telestion.launcher.training;

import dev.telestion.common.Threads;
import dev.telestion.launcher.Main;
import dev.telestion.launcher.cli.Cli;
import dev.telestion.launcher.process.ProcessExit;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Runs a small station in the working folder, talking to loopback alone. With the argument {@code
 * local}, it only starts a local service and a program; with {@code tls}, it sets up TLS as well.
 *
 * <p>The archive among this package's resources holds one descriptor. It is signed once with RSA
 * and once with Ed25519, by keys whose secret halves were thrown away.
 */
public final class Training {
  private final ProcessExit exit = new ProcessExit();
  private final Map<String, String> environment =
      Map.of("HOME", Path.of("").toAbsolutePath().toString());

  public record Reading(int value, String unit) {}

  private Training() {}

  public static void main(String[] arguments) {
    Main.prepareJvm();
    Training training = new Training();
    try {
      useJson();
      training.rehearseLocalStart();
      if (List.of(arguments).contains("tls")) {
        FakeServers.shakeHandsWith(serveArchives());
      } else if (!List.of(arguments).contains("local")) {
        training.rehearseStation(serveArchives());
      }
      training.exit.with(0);
    } catch (Exception e) {
      System.err.println("The rehearsal failed: " + e);
      training.exit.with(1);
    }
  }

  /** Returns the host's port. */
  private static int serveArchives() throws Exception {
    for (String name : List.of("rsa.zip", "rsa.zip.asc", "ed25519.zip.asc", "keys.asc")) {
      try (InputStream resource = Training.class.getResourceAsStream(name)) {
        Files.copy(Objects.requireNonNull(resource), Path.of(name));
      }
    }
    Files.copy(Path.of("rsa.zip"), Path.of("ed25519.zip"));
    return FakeServers.serveWorkingFolder();
  }

  /** What nearly every service does first. */
  private static void useJson() {
    JsonObject sample = new JsonObject("{\"a\": [1, 2.5, true, null, \"b\"], \"c\": {}}");
    System.out.println(sample.copy().put("d", sample).encode());
  }

  private void rehearseLocalStart() throws Exception {
    // The program fails once, since a restart has to be quick too.
    Files.writeString(
        Path.of("local.json"),
        """
        {"services": {
          "a": {"main": "service:hello"},
          "b": {"main": "exec:/bin/sh", "args": ["-c", "echo up; [ -e failed ] || { echo >failed; exit 1; }; echo >done; exec sleep 60"]}}}
        """);
    run("service:local --no-nats", "done", "stop");
  }

  private void rehearseStation(int port) throws Exception {
    Files.writeString(
        Path.of("station.json"),
        """
        {"services": {
          "a": {"main": "%1$s/rsa.zip::greeter"},
          "b": {"main": "%1$s/ed25519.zip::greeter", "after": ["a"]},
          "c": {"main": "service:telestion.recorder", "options": {"config": {"addresses": ["tm"]}}},
          "d": {"main": "service:telestion.tcp", "options": {"config": {"mode": "server", "host": "127.0.0.1", "port": %2$d, "address": "tm"}}}}}
        """
            .formatted("https://127.0.0.1:" + port, FakeServers.freePort()));
    run(
        "service:station --NATS_URL 127.0.0.1:"
            + FakeServers.serveNats()
            + " --trust keys.asc --ca-cert ca.pem",
        "socket",
        "reload",
        "status",
        "stop");
    System.out.println(JsonObject.mapFrom(new Reading(1, "a")).mapTo(Reading.class));
    loadOwnClasses();
  }

  /** The commands follow once the station has made the awaited file. */
  private void run(String what, String awaited, String... commands) throws InterruptedException {
    CompletableFuture<Void> station =
        CompletableFuture.runAsync(
            () -> execute("run " + what + " --dev"), Threads.perTask("training"));
    while (!Files.exists(Path.of(awaited)) && !station.isDone()) {
      TimeUnit.MILLISECONDS.sleep(20);
    }
    List.of(commands).forEach(this::execute);
    station.join();
  }

  private void execute(String line) {
    List<String> arguments = new ArrayList<>(List.of(line.split(" ")));
    arguments.add("--control=socket");
    if (new Cli(environment, exit).execute(arguments) != 0) {
      throw new IllegalStateException("telestion " + line + " failed");
    }
  }

  private static void loadOwnClasses() throws IOException, ClassNotFoundException {
    try (ZipFile jar = new ZipFile(System.getProperty("java.class.path"))) {
      for (ZipEntry entry : Collections.list(jar.entries())) {
        String name = entry.getName();
        if (name.startsWith("dev/telestion/") && name.endsWith(".class")) {
          Class.forName(
              name.replace(".class", "").replace('/', '.'), false, Training.class.getClassLoader());
        }
      }
    }
  }
}
