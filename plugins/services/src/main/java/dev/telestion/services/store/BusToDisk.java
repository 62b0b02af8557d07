package dev.telestion.services.store;

import dev.telestion.api.WithFlow;
import dev.telestion.api.WithSupervision;
import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.io.Batcher;
import dev.telestion.services.io.BlockingWorker;
import java.io.IOException;
import java.util.List;

/** Carries messages from the bus into a sink. The first failure to write fails the service. */
public final class BusToDisk {
  private final WithSupervision service;
  private final EntrySink sink;
  // Confined to the worker. After a torn entry, nothing more may follow in that file.
  private boolean broken;

  private BusToDisk(WithSupervision service, EntrySink sink) {
    this.service = service;
    this.sink = sink;
  }

  /** Runs {@code afterBatch} on the service's context whenever entries have been stored. */
  public static <S extends WithSupervision & WithFlow> void open(
      S service,
      List<String> addresses,
      BlockingWorker worker,
      EntrySink sink,
      Runnable afterBatch) {
    BusToDisk intake = new BusToDisk(service, sink);
    Batcher<StoredMessage> batcher =
        new Batcher<>(
            batch ->
                worker
                    .run(() -> intake.store(batch))
                    .onSuccess(v -> afterBatch.run())
                    .onFailure(service::reportFailure));
    batcher.throttle(
        service.inlet(addresses, frame -> batcher.add(StoredMessage.of(frame), frame.length())));
    service.closeAtStop(() -> batcher.drained().compose(v -> worker.run(sink::close)));
  }

  private void store(List<StoredMessage> batch) {
    long before = sink.stored();
    try {
      if (!broken) {
        int refused = sink.store(batch);
        if (refused > 0) {
          service.reportDrops(refused, sink.describe() + " has reached its size limit");
        }
        return;
      }
    } catch (IOException e) {
      broken = true;
      service.reportFailure(cannotWrite(sink.describe(), e));
    }
    service.reportDrops(batch.size() - (sink.stored() - before), "cannot write " + sink.describe());
  }

  public static ServiceFailure cannotWrite(String what, Throwable cause) {
    return cause instanceof ServiceFailure problem
        ? problem
        : new ServiceFailure(
            "Cannot write %s: %s. What was written stays readable. Make room on the disk, or choose another DATA_DIR."
                .formatted(what, Failures.reason(cause)));
  }
}
