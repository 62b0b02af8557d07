package dev.telestion.resolver.loading;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/**
 * Copies of a library take turns to load their native code, since each unpacks it to the same
 * place, and clears that first. One for each loader.
 */
final class NativeTurns {
  /** A class may be defined long before it loads anything, so a turn ends by itself. */
  private static final int LONGEST_MILLIS = 1500;

  private static final Map<String, CompletableFuture<Void>> LATEST = new ConcurrentHashMap<>();

  private final List<CompletableFuture<Void>> taken = new CopyOnWriteArrayList<>();

  /** Blocks until other loaders' classes of this name have had their turn. */
  void take(String className) {
    CompletableFuture<Void> turn =
        new CompletableFuture<Void>()
            .completeOnTimeout(null, LONGEST_MILLIS, TimeUnit.MILLISECONDS);
    CompletableFuture<Void> before = LATEST.put(className, turn);
    if (before != null) {
      before.join();
    }
    taken.add(turn);
  }

  void end() {
    taken.forEach(turn -> turn.complete(null));
  }
}
