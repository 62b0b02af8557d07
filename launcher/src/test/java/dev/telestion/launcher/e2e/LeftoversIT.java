package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A service that cleans up nothing at its stop can still start again. */
class LeftoversIT extends Lab {
  private static Map<String, byte[]> untidy(String release) {
    return Classes.compile(
        "Untidy",
        """
        import io.vertx.core.*;
        import io.vertx.core.buffer.Buffer;
        import io.vertx.core.eventbus.MessageCodec;

        public class Untidy extends AbstractVerticle {
          record Frame(String text) {}

          static class Codec implements MessageCodec<Frame, Frame> {
            public void encodeToWire(Buffer buffer, Frame frame) {}
            public Frame decodeFromWire(int position, Buffer buffer) { return null; }
            public Frame transform(Frame frame) { return new Frame("%s"); }
            public String name() { return "frames"; }
            public byte systemCodecID() { return -1; }
          }

          public void start(Promise<Void> started) {
            vertx.eventBus().registerDefaultCodec(Frame.class, new Codec());
            vertx.eventBus().<Frame>consumer("tm", got -> System.out.println(got.body().text()));
            vertx.createDatagramSocket()
                .listen(Integer.parseInt(config().getString("port")), "127.0.0.1")
                .onSuccess(socket -> vertx.eventBus().publish("tm", new Frame("")))
                .<Void>mapEmpty()
                .onComplete(started);
          }
        }
        """
            .formatted(release));
  }

  private Path publish(String release) {
    return write("a.zip", Classes.zip(untidy(release), Map.of("a.json", "{\"main\": \"Untidy\"}")));
  }

  @Test
  void aServiceWithACodecAndAnOpenSocketRestarts() {
    untidy("one").forEach(this::write);
    Launch launch = run("Untidy", "--SERVICE_NAME=a", "--port=" + freePort()).says("Started");
    telestion("restart", "a").succeeds();
    launch.until("a second frame", () -> launch.stdout().equals("one\none\n")).stop();
  }

  @Test
  void aReloadBringsTheNewCodecAndLetsGoOfTheOld() {
    Launch launch = run(publish("one") + "::a", "--port=" + freePort()).says("Started");
    publish("two");
    telestion("reload").succeeds();
    launch.until("the new codec's frame", () -> launch.stdout().equals("one\ntwo\n"));

    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    String heap = spawn(jcmd, launch.process.pid(), "GC.class_histogram").succeeds().stdout();
    assertThat(heap.lines().filter(line -> line.endsWith("Untidy$Codec"))).hasSize(1);
  }
}
