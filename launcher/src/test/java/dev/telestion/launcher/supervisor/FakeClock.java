package dev.telestion.launcher.supervisor;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.TreeSet;

/** A scheduler whose time passes, and whose tasks run, only when the test says so. */
final class FakeClock implements Scheduler {
  private record Task(Instant due, long order, Runnable work) {}

  private final TreeSet<Task> tasks =
      new TreeSet<>(Comparator.comparing(Task::due).thenComparing(Task::order));
  private Instant now = Instant.EPOCH;
  private long count;

  @Override
  public Instant now() {
    return now;
  }

  @Override
  public Duration elapsed() {
    return Duration.between(Instant.EPOCH, now);
  }

  @Override
  public void execute(Runnable work) {
    after(Duration.ZERO, work);
  }

  @Override
  public Timer after(Duration delay, Runnable work) {
    Task task = new Task(now.plus(delay), count++, work);
    tasks.add(task);
    return () -> tasks.remove(task);
  }

  void pass(Duration time) {
    Instant end = now.plus(time);
    while (!tasks.isEmpty() && !tasks.first().due().isAfter(end)) {
      Task task = tasks.pollFirst();
      now = task.due();
      task.work().run();
    }
    now = end;
  }
}
