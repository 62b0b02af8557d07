package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.Tool;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.awaitility.core.ConditionTimeoutException;

/** A process that a test has started. Every wait fails early if the process ends first. */
final class Launch {
  final Process process;

  private final Path stdout;
  private final Path stderr;

  Launch(ProcessBuilder builder, Path stdout, Path stderr) throws IOException {
    this.stdout = stdout;
    this.stderr = stderr;
    this.process = builder.redirectOutput(stdout.toFile()).redirectError(stderr.toFile()).start();
  }

  String stdout() {
    return read(stdout);
  }

  String stderr() {
    return read(stderr);
  }

  String output() {
    return stdout() + stderr();
  }

  JsonObject json() {
    return new JsonObject(succeeds().stdout());
  }

  /** What {@code Beacon} has reported so far under this word. */
  List<JsonObject> events(String kind) {
    String text = stdout();
    return text.substring(0, text.lastIndexOf('\n') + 1)
        .lines()
        .filter(line -> line.startsWith(kind + " {"))
        .map(line -> new JsonObject(line.substring(kind.length())))
        .toList();
  }

  List<String> names(String kind) {
    return events(kind).stream().map(event -> event.getString("name")).toList();
  }

  /** Waits for the nth such event, counted from 1. */
  JsonObject event(String kind, int nth) {
    until(nth + " x " + kind, () -> events(kind).size() >= nth);
    return events(kind).get(nth - 1);
  }

  JsonObject started() {
    return event("STARTED", 1);
  }

  Launch says(String text) {
    return until(text, () -> output().contains(text));
  }

  Launch until(String what, Callable<Boolean> condition) {
    try {
      Lab.await()
          .until(
              () -> {
                boolean alive = process.isAlive();
                boolean met = condition.call();
                assertThat(met || alive).as("ended before %s:%n%s", what, output()).isTrue();
                return met;
              });
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("never saw " + what + ":\n" + output(), e);
    }
    return this;
  }

  int exitCode() {
    until("its end", () -> !process.isAlive());
    return process.exitValue();
  }

  Launch succeeds() {
    assertThat(exitCode()).as(output()).isZero();
    return this;
  }

  /** It exits with the code, and stderr holds each phrase but none of the launcher's frames. */
  Launch fails(int code, String... phrases) {
    assertThat(exitCode()).as(output()).isEqualTo(code);
    for (String phrase : phrases) {
      assertThat(stderr()).contains(phrase);
    }
    assertThat(stderr())
        .doesNotContain(
            "at dev.telestion.launcher",
            "at dev.telestion.deploy",
            "at dev.telestion.resolver",
            "at dev.telestion.archives");
    return this;
  }

  Launch signal(String name) {
    Tool.run(stdout.getParent(), "kill -s " + name + " " + process.pid());
    return this;
  }

  /** SIGTERM, and a clean exit. */
  Launch stop() {
    process.destroy();
    return succeeds();
  }

  /** SIGKILL. */
  void kill() {
    process.destroyForcibly();
    exitCode();
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
