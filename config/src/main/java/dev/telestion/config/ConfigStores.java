package dev.telestion.config;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads through vertx-config, which this module does without. Blocks. */
public interface ConfigStores {
  /**
   * The content of one store.
   *
   * @param store in the form of vertx-config's {@code ConfigStoreOptions}
   * @throws BadInputException with a message that quotes no value
   */
  Map<String, @Nullable Object> read(Map<String, @Nullable Object> store);

  /** What the store held when it could last be read, or null if it never could. */
  default @Nullable Map<String, @Nullable Object> lastRead(Map<String, @Nullable Object> store) {
    return null;
  }
}
