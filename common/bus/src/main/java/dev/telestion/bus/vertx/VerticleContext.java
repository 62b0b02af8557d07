package dev.telestion.bus.vertx;

import dev.telestion.common.HiddenField;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Closeable;
import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Verticle;
import io.vertx.core.Vertx;
import io.vertx.core.impl.ContextInternal;
import io.vertx.core.impl.VertxInternal;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A verticle's own context, with what Vert.x offers only through its internals. */
public final class VerticleContext {
  private static final HiddenField CONTEXT = HiddenField.of(AbstractVerticle.class, "context");

  private final ContextInternal context;

  public VerticleContext(Context any) {
    this.context = ((ContextInternal) any).unwrap();
  }

  /** The verticle's, even on a foreign thread; null before it is being started. */
  public static @Nullable VerticleContext of(Verticle verticle) {
    Context own =
        verticle instanceof AbstractVerticle ? CONTEXT.get(verticle) : Vertx.currentContext();
    return own == null ? null : new VerticleContext(own);
  }

  public static @Nullable VerticleContext current() {
    Context current = Vertx.currentContext();
    return current == null ? null : new VerticleContext(current);
  }

  /** A new one that belongs to no verticle. */
  public static VerticleContext detached(Vertx vertx) {
    return new VerticleContext(((VertxInternal) vertx).createEventLoopContext());
  }

  /** Does nothing if the verticle is gone, and its event loop with it. */
  public void run(Runnable task) {
    try {
      context.runOnContext(unused -> task.run());
    } catch (RejectedExecutionException gone) {
      // Whatever the task concerns has been closed.
    }
  }

  public Context get() {
    return context;
  }

  public Vertx owner() {
    return context.owner();
  }

  /** The context's one object of that type, which the first call makes. */
  public <T> T single(Class<T> type, Supplier<T> factory) {
    Object known = context.contextData().get(type);
    return type.cast(
        known != null ? known : context.contextData().computeIfAbsent(type, key -> factory.get()));
  }

  /** Its callbacks run on this context. */
  public <T> Promise<T> promise() {
    return context.promise();
  }

  /** Unlike a verticle's timer, this one is not cancelled at the stop. */
  public long setTimer(long millis, Handler<Long> handler) {
    return context.setTimer(millis, handler);
  }

  /** Runs the task at once, and reports what it throws. */
  public void dispatch(Runnable task) {
    context.dispatch(task);
  }

  public void reportException(Throwable failure) {
    context.reportException(failure);
  }

  public void addCloseHook(Closeable hook) {
    context.addCloseHook(hook);
  }

  /** Makes what Vert.x opens in the call belong to the verticle, whichever thread this is. */
  public <T> T asOwner(Supplier<T> call) {
    ContextInternal current = ContextInternal.current();
    if (current != null && current.unwrap() == context) {
      return call.get();
    }
    ContextInternal previous = context.beginDispatch();
    try {
      return call.get();
    } finally {
      context.endDispatch(previous);
    }
  }
}
