import io.vertx.core.Future;
import io.vertx.core.VerticleBase;

/** As the Vert.x starter's verticle does, it is up once it serves HTTP. */
public class Starter extends VerticleBase {
  @Override
  public Future<?> start() {
    return vertx
        .createHttpServer()
        .requestHandler(request -> request.response().end("hello"))
        .listen(0, "127.0.0.1")
        .onSuccess(server -> System.out.println("up"));
  }
}
