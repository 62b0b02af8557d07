package dev.telestion.resolver.spi;

import io.vertx.core.Vertx;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The service that {@code lib/runtimes/config} provides. */
public interface ConfigRuntime {
  /** See {@link dev.telestion.config.ConfigStores#read}. */
  Map<String, @Nullable Object> read(Map<String, @Nullable Object> store, Vertx vertx);
}
