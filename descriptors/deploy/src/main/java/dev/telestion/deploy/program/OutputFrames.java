package dev.telestion.deploy.program;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.bus.AddressDispatcher;
import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.DropCounter;
import dev.telestion.bus.ServiceHost;
import dev.telestion.bus.SourceKind;
import dev.telestion.bus.body.JsonLine;
import dev.telestion.bus.body.Times;
import dev.telestion.bus.framing.Deframer;
import dev.telestion.bus.framing.FrameSink;
import dev.telestion.bus.framing.Framing;
import dev.telestion.bus.framing.LongWait;
import dev.telestion.resolver.model.ProgramPipe;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Publishes what a program prints. While its consumers are behind, the pipe holds it back. */
final class OutputFrames implements OutputReader.Task, FrameSink {
  /** The bus keeps something for each address, and a program may be making them up. */
  private static final int MOST_ADDRESSES = 1000;

  private final ProgramPipe pipe;
  private final Process program;
  private final AddressDispatchers bus;
  private final AddressDispatcher dispatcher;
  private final Map<String, AddressDispatcher> named = new HashMap<>();
  private final Set<AddressDispatcher> justUsed = new HashSet<>();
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
    this.bus = AddressDispatchers.of(vertx);
    this.dispatcher = bus.get(pipe.address());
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
      justUsed.forEach(used -> used.awaitRoom(SourceKind.LIVE, running));
      justUsed.clear();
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
    if (pipe.isJsonLines()) {
      publish(JsonLine.read(Arrays.copyOfRange(bytes, offset, offset + length)));
      return;
    }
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

  private void publish(@Nullable JsonLine line) {
    if (line == null) {
      drops.dropped(
          1,
          "on its stdout, a line is no JSON object with one of body, text and hex, or has a bad address, or a time that is not like \"2026-05-04T09:30:00Z\"");
      return;
    }
    String address = requireNonNullElse(line.address(), pipe.address());
    if (named.size() >= MOST_ADDRESSES && !named.containsKey(address)) {
      drops.dropped(1, "on its stdout, it has named more than the limit of 1,000 addresses");
      return;
    }
    Long time = line.micros();
    AddressDispatcher target = named.computeIfAbsent(address, bus::get);
    justUsed.add(target);
    target.publish(
        BusMessage.of(
            address,
            Buffer.buffer(line.body()),
            time == null ? List.of() : List.of(Map.entry(Times.HEADER, Times.format(time)))),
        SourceKind.LIVE,
        drops);
  }
}
