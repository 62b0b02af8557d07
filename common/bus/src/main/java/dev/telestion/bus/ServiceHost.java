package dev.telestion.bus;

import io.vertx.core.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run of one service, as its supervisor sees it. Safe for use by any thread; never blocks. */
public interface ServiceHost extends DropTally {
  /** The key under which SLF4J's MDC holds a service's name, on threads without its context. */
  String MDC_KEY = "service";

  /** The service cannot go on; its restart policy decides what follows. */
  void fail(Throwable cause);

  /** The service has done its work and is to be stopped. */
  void finish();

  /** Counts an error that the service survives. The caller logs it. */
  void countError(String description);

  /** Why the service cannot do its work for now, or null once it can. */
  default void showOutage(@Nullable String description) {}

  /** Null if nothing restarts the service, so that no message need wait for it. */
  default Mailboxes.@Nullable Run mailboxes() {
    return null;
  }

  /** Adds a check that is called now and then, from any thread, until the service stops. */
  void addHealthCheck(Supplier<Future<Void>> check);
}
