import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.eventbus.Message;
import io.vertx.core.json.JsonObject;

/** A service for Vert.x 5. It passes "raw" on to "tm", and obeys what is sent to "modern". */
public class Modern extends VerticleBase {
  @Override
  public Future<?> start() {
    if (config().containsKey("refuse")) {
      return Future.failedFuture("no antenna");
    }
    org.slf4j.LoggerFactory.getLogger("modern").debug("a detail");
    vertx.eventBus().consumer("raw", frame -> vertx.eventBus().publish("tm", frame.body()));
    vertx.eventBus().consumer("modern", this::obey);
    vertx.eventBus().consumer("own", message -> System.out.println("OWN {}"));
    System.out.println(
        "STARTED " + JsonObject.of("config", config(), "model", context.threadingModel().name()));
    return Future.succeededFuture();
  }

  private void obey(Message<Object> order) {
    switch (order.body().toString()) {
      case "throw" -> throw new IllegalStateException("it broke");
      case "leave" -> vertx.undeploy(context.deploymentID());
      case "ask" ->
          vertx
              .eventBus()
              .request("old", "who")
              .onComplete(answer -> order.reply("heard " + answer.result().body()));
      case "write" -> {
        vertx.eventBus().publish("nobody.here", "plain");
        vertx
            .eventBus()
            .publisher("nobody.here")
            .write("x")
            .compose(done -> vertx.eventBus().publisher("own").write("x"))
            .onComplete(done -> order.reply("written " + done.succeeded()));
      }
      case "block" -> {
        while (true) {
          java.util.concurrent.locks.LockSupport.park();
        }
      }
      default -> order.fail(7, "unknown order");
    }
  }
}
