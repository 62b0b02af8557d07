package dev.telestion.launcher.cli;

import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/** The options of Vert.x itself, of the cluster and of Maven artifacts. */
final class RuntimeOptions {
  /**
   * Replaces the default Vert.x, unless neither the options nor a customiser call for another.
   *
   * @param customiser gets the options and the builder that holds them, on another thread
   */
  void bootVertx(
      Invocation invocation,
      List<String> servicePath,
      Optional<BiConsumer<VertxOptions, VertxBuilder>> customiser) {
    if (customiser.isEmpty()) {
      return;
    }
    invocation
        .vertx()
        .use(
            () -> {
              VertxOptions options = new VertxOptions();
              VertxBuilder builder = Vertx.builder().with(options);
              customiser.get().accept(options, builder);
              return builder.build();
            });
  }
}
