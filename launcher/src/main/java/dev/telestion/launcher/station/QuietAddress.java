package dev.telestion.launcher.station;

import dev.telestion.bus.BusTap;
import dev.telestion.launcher.supervisor.UpdateSettings;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.Supplier;

/** Knows for how long the address of {@code --update-when-quiet} has been silent. */
final class QuietAddress implements Supplier<Duration> {
  private final Duration quietFor;
  private volatile long lastMessage = System.nanoTime();

  QuietAddress(Vertx vertx, UpdateSettings settings) {
    String address = settings.quietAddress();
    quietFor = address == null ? Duration.ZERO : settings.quietFor();
    if (address != null) {
      var unused = BusTap.open(vertx, address, body -> lastMessage = System.nanoTime());
    }
  }

  /** The silence that is still lacking. */
  @Override
  public Duration get() {
    return Duration.ofNanos(Math.max(0, quietFor.toNanos() - (System.nanoTime() - lastMessage)));
  }
}
