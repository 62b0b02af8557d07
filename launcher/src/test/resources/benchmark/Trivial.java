import io.vertx.core.AbstractVerticle;
import io.vertx.core.json.JsonObject;

/** Writes some JSON, as nearly every service does, and is then up. */
public class Trivial extends AbstractVerticle {
  @Override
  public void start() {
    System.out.println("up " + new JsonObject().put("keys", config().size()).encode());
  }
}
