import io.vertx.core.AbstractVerticle;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.AsyncFile;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.json.JsonObject;
import java.util.zip.CRC32C;

/**
 * The demo station in one verticle: ten frames a second go by UDP to a file, which is forced to the
 * disk each second, when the latest one is printed too.
 */
public class DemoByHand extends AbstractVerticle {
  private int sequence;
  private Buffer latest = Buffer.buffer();

  @Override
  public void start() {
    int port = Integer.getInteger("port");
    AsyncFile file = vertx.fileSystem().openBlocking("by-hand", new OpenOptions());
    vertx.createDatagramSocket().handler(packet -> {
      latest = packet.data();
      CRC32C checksum = new CRC32C();
      checksum.update(latest.getBytes());
      file.write(Buffer.buffer().appendInt(latest.length()).appendInt((int) checksum.getValue()).appendLong(System.currentTimeMillis()).appendBuffer(latest));
    }).listen(port, "127.0.0.1");
    var radio = vertx.createDatagramSocket();
    vertx.setPeriodic(100, tick -> {
      double time = sequence / 10.0;
      radio.send(JsonObject.of("sequence", sequence++, "time", time, "phase", "burn", "altitude", 27.5 * time * time, "velocity", 55 * time).toBuffer(), port, "127.0.0.1");
    });
    vertx.setPeriodic(1_000, tick -> {
      file.flush();
      System.out.println("tm: " + latest);
    });
  }
}
