package dev.telestion.runtimes.javascript;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.common.StartException;
import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.Sources;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RhinoRuntimeTest {
  @TempDir Path dir;
  private final Vertx vertx = Vertx.vertx();

  @AfterEach
  void close() throws Exception {
    result(vertx.close());
  }

  private static <T> T result(Future<T> future) throws Exception {
    return future.toCompletionStage().toCompletableFuture().get(30, SECONDS);
  }

  private LoadedSource.Script load(String script) throws IOException {
    return new RhinoRuntime()
        .load(new Sources(Files.writeString(dir.resolve("app.js"), script), null, file -> {}));
  }

  private String deploy(LoadedSource.Script script) throws Exception {
    return result(
        vertx.deployVerticle(
            script.instantiate(getClass().getClassLoader()),
            new DeploymentOptions().setConfig(JsonObject.of("factor", 3))));
  }

  @Test
  void aScriptRunsAsItWasLoadedWithItsConfigAndModules() throws Exception {
    Path module = Files.writeString(dir.resolve("scale.js"), "module.exports = (a, b) => a * b;");
    LoadedSource.Script script =
        load(
            "const scale = require('./scale.js'); vertx.eventBus().consumer('in', m => m.reply('' + scale(m.body().value, config.factor)));");
    Files.writeString(module, "throw new Error('changed');");
    deploy(script);
    assertThat(result(vertx.eventBus().request("in", JsonObject.of("value", 14))).body())
        .isEqualTo("42");
  }

  @Test
  void errorsNameTheirFileAndLine() {
    assertThatThrownBy(() -> load("\nlet = = 1;"))
        .isInstanceOf(StartException.class)
        .hasMessageContaining("app.js:2");
    assertThatThrownBy(() -> deploy(load("\n\nthrow new Error('no carrier');")))
        .hasMessageContainingAll("app.js:3", "no carrier");
  }

  @Test
  void theStopHookRuns() throws Exception {
    result(
        vertx.undeploy(
            deploy(
                load(
                    "function vertxStop() { vertx.sharedData().getLocalMap('m').put('k', 'stopped'); }"))));
    assertThat(vertx.sharedData().getLocalMap("m").get("k")).isEqualTo("stopped");
  }
}
