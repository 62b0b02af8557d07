package dev.telestion.bus;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
  private static final long LIMIT = 8 << 20;
  private static final int FRAME = 1000;

  private record Item(int length, long extraWeight) implements Weighed {}

  private final MemoryBudget budget = new MemoryBudget(LIMIT);

  private final class Consumer {
    int lost;
    int offered;
    final MessageQueue<Item> queue = new MessageQueue<>(budget, () -> {}, item -> lost++);

    Consumer offer(int count, long extraWeight) {
      for (int i = 0; i < count; i++) {
        offered++;
        boolean taken = queue.offer(new Item(FRAME, extraWeight));
        lost += taken ? 0 : 1;
      }
      return this;
    }
  }

  @Test
  void theLongestQueueDropsFirstEvenIfNothingMoreComesForIt() {
    Consumer stalled = new Consumer().offer(6000, 0);
    Consumer busy = new Consumer().offer(2500, 0);

    assertThat(stalled.lost).isPositive();
    assertThat(busy.lost).isZero();
  }

  @Test
  void aRecorderDropsLastButDoesNotStarveAConsumerThatKeepsUp() {
    Consumer recorder = new Consumer();
    recorder.queue.backlog().setRecorded(true);
    recorder.offer(5500, 0);
    Consumer bridge = new Consumer().offer(5000, 0);
    assertThat(recorder.lost).isZero();
    assertThat(bridge.lost).isPositive();

    Consumer quick = new Consumer().offer(20, 0);
    recorder.offer(5000, 0);

    assertThat(recorder.lost).isPositive();
    assertThat(quick.lost).isZero();
  }

  @Test
  void whateverIsOfferedTheSumStaysWithinTheBudgetAndEveryMessageIsQueuedHandledOrCounted() {
    Random random = new Random(1);
    List<Consumer> consumers = Stream.generate(Consumer::new).limit(12).toList();
    List<Backlog> fixed =
        Stream.generate(() -> new Backlog(budget, () -> {}, null)).limit(4).toList();
    int handled = 0;
    for (int step = 0; step < 3000; step++) {
      Consumer consumer = consumers.get(random.nextInt(1 + step % consumers.size()));
      consumer.offer(random.nextInt(50), random.nextBoolean() ? 0 : 6000);
      handled += random.nextInt(4) == 0 && consumer.queue.poll() != null ? 1 : 0;
      fixed.get(step * fixed.size() / 3000).tryAdd(20_000, 0);

      assertThat(
              Stream.concat(consumers.stream().map(each -> each.queue.backlog()), fixed.stream())
                  .mapToLong(Backlog::weight)
                  .sum())
          .isLessThanOrEqualTo(LIMIT);
    }
    assertThat(
            consumers.stream()
                .mapToInt(each -> each.offered - each.lost - each.queue.count())
                .sum())
        .isEqualTo(handled);
    assertThat(fixed).allMatch(Backlog::isFull);
  }

  @Test
  void aParsedBodyIsWeighedBesideItsBytes() {
    JsonObject values = new JsonObject();
    IntStream.range(0, 40).forEach(i -> values.put("t" + i, i + 0.5));

    // An entry, a key with its array, and a boxed number take over 100 bytes.
    assertThat(BusMessage.of("values", values, List.of()).extraWeight()).isGreaterThan(40 * 100);
    assertThat(BusMessage.of("raw", Buffer.buffer(new byte[FRAME]), List.of()).extraWeight())
        .isZero();
  }
}
