import io.vertx.core.AbstractVerticle;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.util.concurrent.locks.LockSupport;

/** Puts a load on the bus, or consumes one, as its key {@code role} says. */
public class Load extends AbstractVerticle {
  private int count;

  @Override
  public void start() {
    switch (config().getString("role")) {
      case "echo" ->
          vertx.eventBus().consumer("tm", frame -> vertx.eventBus().publish("echo", frame.body()));
      case "slow" ->
          vertx.eventBus().consumer("rows", row -> LockSupport.parkNanos(50_000_000));
      case "mute" -> vertx.eventBus().consumer("questions", question -> {});
      case "flood" -> vertx.eventBus().consumer("go", go -> vertx.setPeriodic(10, this::flood));
      default ->
          vertx.setPeriodic(
              1,
              id -> {
                for (int i = 0; i < 100; i++) {
                  vertx.eventBus().consumer("address" + count++, message -> {});
                }
              });
    }
  }

  /** Sends 300 MB in all, which is three times the launcher's heap. */
  private void flood(long timer) {
    Buffer row = Buffer.buffer(new byte[20_000]);
    for (int i = 0; i < 10; i++) {
      vertx.eventBus().send("rows", row);
      vertx.eventBus().publish("raw", row);
      vertx.eventBus().request("questions", row);
    }
    for (int i = 0; i < 60; i++) {
      JsonObject values = new JsonObject();
      for (int field = 0; field < 40; field++) {
        values.put("t" + field, field + 0.5);
      }
      vertx.eventBus().publish("values", values);
    }
    if (++count == 500) {
      vertx.cancelTimer(timer);
      System.out.println("all sent");
    }
  }
}
