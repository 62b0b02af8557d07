package dev.telestion.runtimes.javascript;

import dev.telestion.deploy.vertx.DeploymentTree;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.Function;
import org.mozilla.javascript.NativePromise;
import org.mozilla.javascript.ScriptableObject;

/** One instance of a script, with globals of its own. */
final class ScriptVerticle extends AbstractVerticle {
  private final ScriptContext script;
  private final Modules modules;

  // Here rather than at the start, since setting up Rhino would hold up an event loop.
  ScriptVerticle(ScriptFiles files, ClassLoader loader) {
    script = new ScriptContext(loader, failure -> DeploymentTree.reportException(context, failure));
    modules = new Modules(script, files);
  }

  @Override
  public void start(Promise<Void> started) {
    var unused =
        script.run(
            rhino -> {
              new Globals(script, vertx).install(config());
              modules.runMain();
              return started;
            });
    callHooks("vertxStart", started);
  }

  @Override
  public void stop(Promise<Void> stopped) {
    callHooks("vertxStop", stopped);
  }

  /** The hook has ended when its promise has, whether it takes one or returns one. */
  private void callHooks(String name, Promise<Void> done) {
    Promise<Object> outcome = Promise.promise();
    var unused =
        script.run(
            rhino -> {
              Function async = modules.hook(name + "Async").orElse(null);
              if (async != null) {
                script.invoke(async, script.values.toScript(outcome));
              } else {
                await(modules.hook(name).map(hook -> script.invoke(hook)).orElse(null), outcome);
              }
              return outcome;
            });
    outcome.future().<Void>mapEmpty().onComplete(done);
  }

  private void await(@Nullable Object result, Promise<Object> outcome) {
    if (result instanceof NativePromise promise) {
      ScriptableObject.callMethod(
          promise,
          "then",
          new Object[] {
            script.function("fulfilled", arguments -> outcome.tryComplete()),
            script.function(
                "rejected",
                arguments ->
                    outcome.tryFail(Context.toString(ScriptContext.argument(arguments, 0))))
          });
    } else if (result instanceof VertxObject object
        && object.unwrap() instanceof Future<?> future) {
      future.onComplete(outcome::complete, outcome::fail);
    } else {
      outcome.complete();
    }
  }
}
