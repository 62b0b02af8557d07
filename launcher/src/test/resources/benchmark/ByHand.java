import io.nats.client.Connection;
import io.nats.client.Nats;
import io.nats.client.Options;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.AsyncFile;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.parsetools.RecordParser;
import java.util.zip.CRC32C;

/**
 * The telemetry path in one verticle, with no event bus: length-prefixed frames from TCP go to NATS,
 * and with a time and a checksum to a file that is forced to the disk each second.
 */
public class ByHand extends AbstractVerticle {
  private Connection nats;
  private AsyncFile file;
  private Buffer batch = Buffer.buffer();
  private boolean expectsLength = true;

  @Override
  public void start(Promise<Void> started) throws Exception {
    nats = Nats.connect(Options.builder().server(config().getString("NATS_URL")).maxMessagesInOutgoingQueue(50_000).build());
    file = vertx.fileSystem().openBlocking(config().getString("DATA_DIR") + "/frames", new OpenOptions());
    file.setWriteQueueMaxSize(4 << 20);
    vertx.setPeriodic(1_000, tick -> file.flush());
    vertx.createNetServer().connectHandler(this::receive).listen(Integer.parseInt(config().getString("port")), "127.0.0.1").<Void>mapEmpty().onComplete(started);
  }

  private void receive(NetSocket socket) {
    RecordParser parser = RecordParser.newFixed(4);
    parser.handler(part -> {
      parser.fixedSizeMode(expectsLength ? part.getInt(0) : 4);
      expectsLength = !expectsLength;
      if (expectsLength) {
        forward(part.getBytes());
      }
    });
    socket.handler(chunk -> {
      batch = Buffer.buffer(chunk.length() * 9 / 8);
      parser.handle(chunk);
      file.write(batch);
      if (file.writeQueueFull()) {
        socket.pause();
        file.drainHandler(drained -> socket.resume());
      }
    });
  }

  private void forward(byte[] frame) {
    CRC32C checksum = new CRC32C();
    checksum.update(frame);
    batch.appendInt(frame.length).appendInt((int) checksum.getValue()).appendLong(System.currentTimeMillis()).appendBytes(frame);
    nats.publish("sat.tm", frame);
  }
}
