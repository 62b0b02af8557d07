package dev.telestion.api;

import dev.telestion.api.internal.ConfigBinder;
import dev.telestion.api.internal.ConfigType;
import dev.telestion.api.internal.VerticleScope;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A verticle with typed configuration, a logger and a line to its supervisor.
 *
 * <p>The configuration is read into {@code C} before {@link #onStart()}. Strings convert to the
 * components' types, and unknown keys are ignored. A component is required unless it is an {@code
 * Optional}, is annotated {@code Nullable}, or has a default. Defaults come from a constructor of
 * {@code C} without parameters, or from {@link #setDefaultConfig(JsonObject)}. If anything is
 * missing or wrong, the start fails with a message that names every such key.
 *
 * @param <C> a record, or {@link NoConfiguration}
 */
public abstract class TelestionVerticle<C> extends AbstractVerticle implements WithSupervision {
  protected final Logger logger = LoggerFactory.getLogger(getClass());

  private JsonObject defaults = new JsonObject();
  private volatile @Nullable C typedConfig;

  /** Starts the service at once. An exception fails the start. */
  public void onStart() throws Exception {}

  /** Starts a service that needs time. By default calls {@link #onStart()} and completes. */
  public void onStart(Promise<Void> started) throws Exception {
    onStart();
    started.complete();
  }

  /** Stops the service at once. What traits and Vert.x opened for it needs no closing. */
  public void onStop() throws Exception {}

  /** Stops a service that needs time. By default calls {@link #onStop()} and completes. */
  public void onStop(Promise<Void> stopped) throws Exception {
    onStop();
    stopped.complete();
  }

  /**
   * Called every few seconds on the verticle's context. Three failures in a row fail the service.
   */
  public Future<Void> onHealthCheck() {
    return Future.succeededFuture();
  }

  /** The configuration; available from {@link #onStart()} on. */
  public C getConfig() {
    C config = typedConfig;
    return config == null ? readConfig() : config;
  }

  /** Sets values for the keys that the configuration leaves out. Call it in the constructor. */
  public final void setDefaultConfig(JsonObject defaults) {
    this.defaults = defaults.copy();
    typedConfig = null;
  }

  /** Like {@link #setDefaultConfig(JsonObject)}, with a default for every key. */
  public final void setDefaultConfig(C defaults) {
    this.defaults = ConfigBinder.componentsOf(defaults);
    typedConfig = null;
  }

  @Override
  public final void start(Promise<Void> started) throws Exception {
    readConfig();
    if (checksHealth()) {
      addHealthCheck(this::onHealthCheck);
    }
    onStart(started);
  }

  /** Not called: override {@link #onStart()}. */
  @Override
  public final void start() {}

  @Override
  public final void stop(Promise<Void> stopped) {
    // What has arrived is handled while the service can still pass it on.
    VerticleScope.of(this)
        .closeInlets()
        .onComplete(
            closed -> {
              try {
                onStop(stopped);
              } catch (Throwable e) {
                stopped.tryFail(e);
              }
            });
  }

  /** Not called: override {@link #onStop()}. */
  @Override
  public final void stop() {}

  @SuppressWarnings("unchecked")
  private C readConfig() {
    if (context == null) {
      throw new IllegalStateException("getConfig() is available from onStart() on");
    }
    C config = (C) ConfigBinder.bind(ConfigType.of(getClass()), config(), defaults);
    typedConfig = config;
    return config;
  }

  /** Without a check of its own, a worker that is merely busy must not count as unhealthy. */
  private boolean checksHealth() throws NoSuchMethodException {
    return getClass().getMethod("onHealthCheck").getDeclaringClass() != TelestionVerticle.class;
  }
}
