package dev.telestion.deploy.program;

import dev.telestion.bus.AddressDispatcher;
import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.DropCounter;
import dev.telestion.bus.ServiceHost;
import dev.telestion.bus.SourceKind;
import dev.telestion.bus.framing.Deframer;
import dev.telestion.bus.framing.FrameSink;
import dev.telestion.bus.framing.Framing;
import dev.telestion.bus.framing.LongWait;
import dev.telestion.resolver.model.ProgramPipe;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Publishes what a program prints. While its consumers are behind, the pipe holds it back. */
final class OutputFrames implements OutputReader.Task, FrameSink {
  private final ProgramPipe pipe;
  private final Process program;
  private final AddressDispatcher dispatcher;
  private final DropCounter drops;
  private final BooleanSupplier running;
  private final Runnable printed;

  OutputFrames(
      ProgramPipe pipe,
      Process program,
      Vertx vertx,
      DropCounter drops,
      BooleanSupplier running,
      Runnable printed) {
    this.printed = printed;
    this.program = program;
    this.pipe = pipe;
    this.dispatcher = AddressDispatchers.of(vertx).get(pipe.address());
    this.drops = drops;
    this.running = running;
  }

  @Override
  public void read(InputStream output) throws IOException, InterruptedException {
    Deframer deframer = pipe.format().newDeframer(this);
    byte[] block = new byte[16 << 10];

    for (int length = output.read(block); length >= 0; length = output.read(block)) {

      deframer.feed(block, length);
      dispatcher.awaitRoom(SourceKind.LIVE, running);
    }
    // A program's last line often lacks its end, but one that crashed may have had more to say.
    if (deframer.holdsPartOfAFrame() && pipe.format().framing() == Framing.LINE && !hasCrashed()) {
      byte[] lineEnd = pipe.format().lineEnd().bytes();
      deframer.feed(lineEnd, lineEnd.length);
    }
    deframer.finish();
  }

  @Override
  public void frame(byte[] bytes, int offset, int length) {
    printed.run();
    dispatcher.publish(
        BusMessage.of(
            pipe.address(), Buffer.buffer(length).appendBytes(bytes, offset, length), List.of()),
        SourceKind.LIVE,
        drops);
  }

  @Override
  public void skipped(String reason) {
    drops.skipped(1, "on its stdout, " + reason);
  }

  @Override
  public void waits(LongWait wait) {
    String name = MDC.get(ServiceHost.MDC_KEY);
    CompletableFuture.delayedExecutor(
            LongWait.PATIENCE.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
        .execute(
            () -> {
              try (MDC.MDCCloseable named = MDC.putCloseable(ServiceHost.MDC_KEY, name)) {
                wait.warnUnlessOver(
                    warning -> LoggerFactory.getLogger(OutputFrames.class).warn("{}", warning));
              }
            });
  }

  /** A program that has only closed its stdout runs on. */
  private boolean hasCrashed() throws InterruptedException {
    return program.waitFor(1, TimeUnit.SECONDS) && program.exitValue() != 0;
  }
}
