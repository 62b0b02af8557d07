package dev.telestion.services.store;

import dev.telestion.api.WithFlow;
import dev.telestion.api.WithSupervision;
import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.io.Batcher;
import dev.telestion.services.io.BlockingWorker;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Carries messages from the bus into a sink. On a full disk they wait in the inlet until there is
 * room. Any other failure to write fails the service.
 */
public final class BusToDisk {
  private static final int RETRY_MILLIS = 500;

  private final WithSupervision service;
  private final BlockingWorker worker;
  private final EntrySink sink;
  private final Runnable afterBatch;
  private boolean waitingForRoom;
  private boolean givenUp;
  private boolean closing;

  private BusToDisk(
      WithSupervision service, BlockingWorker worker, EntrySink sink, Runnable afterBatch) {
    this.service = service;
    this.worker = worker;
    this.sink = sink;
    this.afterBatch = afterBatch;
  }

  /** Runs {@code afterBatch} on the service's context whenever entries may have been stored. */
  public static <S extends WithSupervision & WithFlow> void open(
      S service,
      List<String> addresses,
      BlockingWorker worker,
      EntrySink sink,
      Runnable afterBatch) {
    BusToDisk intake = new BusToDisk(service, worker, sink, afterBatch);
    // Storing nothing shows at once whether the disk is full.
    Future<Void> opened = intake.store(List.of());
    Batcher<StoredMessage> batcher =
        new Batcher<>(batch -> opened.compose(v -> intake.store(batch)));
    batcher.throttle(
        service.inlet(addresses, frame -> batcher.add(StoredMessage.of(frame), frame.length())));
    service.closeAtStop(
        () -> {
          intake.closing = true;
          return opened.compose(v -> batcher.drained()).compose(v -> worker.run(sink::close));
        });
  }

  private Future<Void> store(List<StoredMessage> batch) {
    return Future.future(done -> store(new ArrayList<>(batch), done));
  }

  private void store(List<StoredMessage> rest, Promise<Void> done) {
    if (givenUp) {
      drop(rest, done);
      return;
    }
    worker
        .call(() -> write(rest))
        .onComplete(
            result -> {
              afterBatch.run();
              if (result.succeeded()) {
                stored(result.result());
                done.complete();
              } else if (closing
                  || !(Failures.isDiskFull(result.cause())
                      || Failures.isOutOfFiles(result.cause()))) {
                givenUp = true;
                if (!closing) {
                  service.reportFailure(cannotWrite(sink.describe(), result.cause()));
                }
                drop(rest, done);
              } else {
                waitForRoom(result.cause());
                // Not a timer of the service, which would end with it while this batch is still to
                // be settled.
                Future.fromCompletionStage(
                        CompletableFuture.runAsync(
                            () -> {},
                            CompletableFuture.delayedExecutor(
                                RETRY_MILLIS, TimeUnit.MILLISECONDS, Runnable::run)),
                        Vertx.currentContext())
                    .onComplete(waited -> store(rest, done));
              }
            });
  }

  /** Takes those that were stored out of the list, even if it fails. */
  private int write(List<StoredMessage> rest) throws IOException {
    long before = sink.stored();
    try {
      return sink.store(rest);
    } finally {
      rest.subList(0, (int) (sink.stored() - before)).clear();
    }
  }

  private void stored(int refused) {
    service.reportDrops(refused, sink.describe() + " has reached its size limit");
    if (waitingForRoom) {
      waitingForRoom = false;
      service.reportOutage(null);
      LoggerFactory.getLogger(BusToDisk.class).info("There is room again for {}", sink.describe());
    }
  }

  private void waitForRoom(Throwable cause) {
    if (!waitingForRoom) {
      waitingForRoom = true;
      String problem = cannotWrite(sink.describe(), cause).toString();
      service.reportError(problem);
      service.reportOutage(problem);
    }
  }

  private void drop(List<StoredMessage> rest, Promise<Void> done) {
    service.reportDrops(rest.size(), "cannot write " + sink.describe());
    done.complete();
  }

  public static ServiceFailure cannotWrite(String what, Throwable cause) {
    return cause instanceof ServiceFailure problem
        ? problem
        : new ServiceFailure(
            "Cannot write %s: %s. What was written stays readable. %s"
                .formatted(
                    what,
                    Failures.reason(cause),
                    Failures.remedy(cause, "Make room on the disk, or choose another DATA_DIR.")));
  }
}
