package dev.telestion.launcher.station;

import dev.telestion.common.Threads;
import dev.telestion.launcher.nats.NatsLink;
import dev.telestion.launcher.nats.NatsSettings;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The station's connection to NATS, once it has one. */
final class SharedNats implements AutoCloseable {
  /** Null under {@code --no-nats}. */
  final @Nullable NatsSettings settings;

  private volatile @Nullable NatsLink link;

  SharedNats(@Nullable NatsSettings settings) {
    this.settings = settings;
  }

  CompletableFuture<Void> connect() {
    NatsSettings wanted = settings;
    return wanted == null
        ? CompletableFuture.completedFuture(null)
        : CompletableFuture.runAsync(
            () -> link = NatsLink.connect(wanted).orElse(null), Threads.perTask("nats"));
  }

  @Nullable NatsLink link() {
    return link;
  }

  @Override
  public void close() {
    NatsLink open = link;
    if (open != null) {
      open.close();
    }
  }
}
