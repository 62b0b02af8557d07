import io.vertx.core.AbstractVerticle;
import io.vertx.core.buffer.Buffer;

/** {@code Counter} for either version of Vert.x. */
public class PlainCounter extends AbstractVerticle {
  private long frames;

  @Override
  public void start() {
    vertx
        .eventBus()
        .<Buffer>consumer(
            "tm",
            frame -> {
              if (frame.body().getByte(255) == '#' && ++frames % 1_000_000 == 0) {
                System.out.println("million");
              }
            });
  }
}
