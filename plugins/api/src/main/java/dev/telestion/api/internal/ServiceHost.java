package dev.telestion.api.internal;

import io.nats.client.Connection;
import io.vertx.core.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of one service, as its supervisor sees it. Safe for use by any thread; never blocks. */
public interface ServiceHost {
  /** The service cannot go on; its restart policy decides what follows. */
  void fail(Throwable cause);

  /** The service has done its work and is to be stopped. */
  void finish();

  /** Counts an error that the service survives. The caller logs it. */
  void countError(String description);

  /** Counts messages that the service had to drop. The caller logs them. */
  void countDrops(long count);

  /** Adds a check that is called now and then, from any thread, until the service stops. */
  void addHealthCheck(Supplier<Future<Void>> check);

  /** The launcher's connection, which a service must not close; null if it runs without NATS. */
  @Nullable Connection nats();
}
