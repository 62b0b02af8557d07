import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.LoggerFactory;

/** Reports its start and stop on stdout. Its config, or its release, makes it misbehave. */
public class Beacon extends AbstractVerticle {
  private static final String RELEASE = "RELEASE_GOES_HERE";

  @Override
  public void start(Promise<Void> promise) {
    if (config().containsKey("listen")) {
      vertx.createNetServer().connectHandler(socket -> {}).listen(config().getInteger("listen"), "127.0.0.1");
    }
    if (RELEASE.equals("faulty") || asked("throwAtStart")) {
      throw new IllegalStateException("no carrier");
    }
    if (config().containsKey("log")) {
      LoggerFactory.getLogger(Beacon.class).info(config().getString("log"));
    }
    report("STARTING", new JsonObject());
    once("startWhen", () -> {
      report("STARTED", new JsonObject()
          .put("config", config())
          .put("worker", context.isWorkerContext())
          .put("thread", Thread.currentThread().toString())
          .put("loader", System.identityHashCode(getClass().getClassLoader()))
          .put("contextLoader", System.identityHashCode(Thread.currentThread().getContextClassLoader())));
      promise.complete();
      misbehave();
    });
  }

  private void misbehave() {
    if (config().containsKey("deploy")) {
      vertx
          .deployVerticle(config().getString("deploy"), new DeploymentOptions(config().getJsonObject("deployOptions", new JsonObject())))
          .onComplete(result -> report("DEPLOYED", new JsonObject().put("error", result.failed() ? result.cause().toString() : null)));
    }
    ifAsked("throwWhen", () -> { throw new IllegalStateException("lost lock"); });
    ifAsked("exitWhen", () -> System.exit(0));
    ifAsked("undeployWhen", () -> vertx.undeploy(deploymentID()));
    ifAsked("blockWhen", () -> {
      report("BLOCKING", new JsonObject());
      while (true) {
        LockSupport.park();
      }
    });
  }

  @Override
  public void stop(Promise<Void> promise) {
    report("STOPPING", new JsonObject());
    once("stopWhen", () -> {
      report("STOPPED", new JsonObject());
      promise.complete();
    });
  }

  private boolean asked(String key) {
    return config().containsKey(key);
  }

  private void ifAsked(String key, Runnable action) {
    if (asked(key)) {
      vertx.runOnContext(later -> once(key, action));
    }
  }

  /** Runs the action as soon as the file that the key names exists; at once if it names none. */
  private void once(String key, Runnable action) {
    if (!asked(key) || Files.exists(Path.of(config().getString(key)))) {
      action.run();
    } else {
      vertx.setTimer(10, timer -> once(key, action));
    }
  }

  private void report(String event, JsonObject facts) {
    facts.put("release", RELEASE).put("name", config().getValue("SERVICE_NAME"));
    System.out.println(event + " " + facts.encode());
  }
}
