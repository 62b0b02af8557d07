import io.vertx.core.AbstractVerticle;
import io.vertx.core.json.JsonObject;

/** Keeps 64 requests in flight, and prints the replies a second after a warm-up. */
public class RoundTrips extends AbstractVerticle {
  private long replies;

  @Override
  public void start() {
    vertx.eventBus().<JsonObject>consumer("echo", message -> message.reply(message.body()));
    for (int i = 0; i < 64; i++) {
      ask();
    }
    vertx.setTimer(6_000, warm -> {
      long before = replies;
      long began = System.nanoTime();
      vertx.setTimer(4_000, done -> System.out.println("rate " + (replies - before) * 1e9 / (System.nanoTime() - began)));
    });
  }

  private void ask() {
    vertx.eventBus().request("echo", new JsonObject().put("sequence", replies)).onSuccess(reply -> {
      replies++;
      ask();
    });
  }
}
