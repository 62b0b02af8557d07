package dev.telestion.resolver.spi;

import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The service that {@code lib/runtimes/config} provides. */
public interface ConfigRuntime {
  /** See {@link dev.telestion.config.ConfigStores#read}. */
  Map<String, @Nullable Object> read(
      Map<String, @Nullable Object> store, Vertx vertx, List<Path> caCertificates);
}
