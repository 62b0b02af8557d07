package dev.telestion.deploy.program;

import dev.telestion.api.internal.AddressDispatcher;
import dev.telestion.api.internal.AddressDispatchers;
import dev.telestion.api.internal.AddressOutlet;
import dev.telestion.api.internal.BusMessage;
import dev.telestion.api.internal.DropCounter;
import dev.telestion.common.framing.Deframer;
import dev.telestion.common.framing.FrameSink;
import dev.telestion.common.framing.Framing;
import dev.telestion.resolver.model.ProgramPipe;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** Publishes what a program prints. While its consumers are behind, the pipe holds it back. */
final class OutputFrames implements OutputReader.Task, FrameSink {
  private final ProgramPipe pipe;
  private final AddressDispatcher dispatcher;
  private final DropCounter drops;
  private final BooleanSupplier running;

  OutputFrames(ProgramPipe pipe, Vertx vertx, DropCounter drops, BooleanSupplier running) {
    this.pipe = pipe;
    this.dispatcher = AddressDispatchers.of(vertx).get(pipe.address());
    this.drops = drops;
    this.running = running;
  }

  @Override
  public void read(InputStream output) throws IOException {
    Deframer deframer = pipe.format().newDeframer(this);
    byte[] block = new byte[16 << 10];
    boolean lineOpen = false;
    for (int length = output.read(block); length >= 0; length = output.read(block)) {
      lineOpen = length > 0 && block[length - 1] != '\n';
      deframer.feed(block, length);
      dispatcher.awaitRoom(AddressOutlet.Source.LIVE, running);
    }
    // A program's last line often lacks its end.
    if (lineOpen && pipe.format().framing() == Framing.LINE) {
      deframer.feed(new byte[] {'\n'}, 1);
    }
    deframer.finish();
  }

  @Override
  public void frame(byte[] bytes, int offset, int length) {
    dispatcher.publish(
        BusMessage.of(
            pipe.address(),
            Buffer.buffer(length).appendBytes(bytes, offset, length),
            Map.of(),
            null),
        AddressOutlet.Source.LIVE,
        drops);
  }

  @Override
  public void skipped(String reason) {
    drops.dropped(1, "on its stdout, " + reason);
  }
}
