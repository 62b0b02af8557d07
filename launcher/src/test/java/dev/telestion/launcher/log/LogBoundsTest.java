package dev.telestion.launcher.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.slf4j.event.Level;

class LogBoundsTest {
  private static LogFormat.Line line(String service, String message) {
    return new LogFormat.Line(Instant.EPOCH, Level.INFO, service, "", message, "");
  }

  @Test
  void aStalledReaderHoldsUpNobodyAndLaterGetsTheLinesOrTheirCount() throws Exception {
    CompletableFuture<Void> reading = new CompletableFuture<>();
    ByteArrayOutputStream out =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] bytes, int offset, int length) {
            reading.join();
            super.write(bytes, offset, length);
          }
        };
    LogQueue queue = new LogQueue(out, count -> ("dropped " + count + "\n").getBytes(UTF_8));
    for (int i = 0; i < 10_000; i++) {
      queue.add(("x".repeat(999) + "\n").getBytes(UTF_8), Level.INFO);
    }
    queue.add("the error\n".getBytes(UTF_8), Level.ERROR);

    reading.complete(null);
    queue.flush(Duration.ofSeconds(30));

    List<String> lines = out.toString(UTF_8).lines().toList();
    assertThat(queue.dropped())
        .isPositive()
        .isEqualTo(10_000 - lines.stream().filter(text -> text.startsWith("x")).count());
    assertThat(lines).endsWith("the error", "dropped " + queue.dropped());
  }

  @Test
  void aTalkativeServiceDoesNotPushOutTheLinesOfAnother() {
    LogHistory history = new LogHistory();
    history.add(line("quiet", "once"));
    for (int i = 0; i < 1500; i++) {
      history.add(line("short", "" + i));
      history.add(line("long", "x".repeat(50_000)));
    }

    assertThat(history.last(5, "quiet")).hasSize(1);
    assertThat(history.last(5000, "short")).hasSize(1000).endsWith(line("short", "1499"));
    assertThat(history.last(5000, "long")).hasSizeBetween(50, 90);
  }

  @Test
  void aPlainPasswordIsMaskedWhereverItIsNotTheLaunchersOwnWord() {
    Redactor redactor = new Redactor();
    redactor.learn(List.of("nats", "hunter2"));
    redactor.knowAsPublic(List.of("exec:/opt/nats/run", "nats"));

    assertThat(redactor.redact("exec:/opt/nats/run at nats://h, or --no-nats; it said -pnats"))
        .isEqualTo("exec:/opt/nats/run at nats://h, or --no-nats; it said -p***");
    assertThat(redactor.redactOwn("Restarted nats from /hunter2/a.zip"))
        .isEqualTo("Restarted nats from /***/a.zip");
  }
}
