package dev.telestion.launcher.log;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The latest log entries of each service, and those who follow the log. Thread-safe. */
public final class LogHistory {
  public static final int KEPT = 1000;
  private static final long MOST_CHARACTERS = 4 << 20;
  private static final int ENTRY_OVERHEAD = 128;

  private record Numbered(long number, LogFormat.Line line) {}

  private static final class Kept {
    final Deque<Numbered> entries = new ArrayDeque<>();
    long weight;
  }

  private final Map<String, Kept> byService = new HashMap<>();
  private final List<Consumer<LogFormat.Line>> followers = new ArrayList<>();
  private long count;
  private long weight;

  public static int weightOf(LogFormat.Line line) {
    return ENTRY_OVERHEAD + line.message().length() + line.trace().length();
  }

  synchronized void add(LogFormat.Line line) {
    Kept kept = byService.get(line.service());
    if (kept == null) {
      kept = new Kept();
      byService.put(line.service(), kept);
    }
    kept.entries.add(new Numbered(count++, line));
    kept.weight += weightOf(line);
    weight += weightOf(line);
    if (kept.entries.size() > KEPT) {
      forgetOldest(kept);
    }
    // The most talkative service gives way, so that it cannot push out the others' lines.
    while (weight > MOST_CHARACTERS) {
      forgetOldest(
          Collections.max(byService.values(), Comparator.comparingLong(other -> other.weight)));
    }
    for (Consumer<LogFormat.Line> follower : followers) {
      follower.accept(line);
    }
  }

  /** The last entries of one service, or of all, oldest first. */
  public synchronized List<LogFormat.Line> last(int most, @Nullable String service) {
    List<LogFormat.Line> all =
        byService.entrySet().stream()
            .filter(entry -> service == null || entry.getKey().equals(service))
            .flatMap(entry -> entry.getValue().entries.stream())
            .sorted(Comparator.comparingLong(Numbered::number))
            .map(Numbered::line)
            .toList();
    return all.subList(Math.max(0, all.size() - most), all.size());
  }

  /** The same, and the follower gets every later entry of every service. It must not block. */
  public synchronized List<LogFormat.Line> follow(
      int most, @Nullable String service, Consumer<LogFormat.Line> follower) {
    followers.add(follower);
    return last(most, service);
  }

  public synchronized void unfollow(Consumer<LogFormat.Line> follower) {
    followers.remove(follower);
  }

  public synchronized Set<String> services() {
    return Set.copyOf(byService.keySet());
  }

  private void forgetOldest(Kept kept) {
    LogFormat.Line oldest = kept.entries.remove().line();
    kept.weight -= weightOf(oldest);
    weight -= weightOf(oldest);
    if (kept.entries.isEmpty()) {
      byService.remove(oldest.service());
    }
  }
}
