package dev.telestion.services.recording;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.io.BlockingWorker;
import dev.telestion.services.store.BusToDisk;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/** Writes the messages of some addresses to disk, each with its time. */
public final class Recorder extends TelestionVerticle<Recorder.Config> implements WithFlow {
  record Config(
      @JsonProperty("DATA_DIR") Path dataDir,
      @JsonProperty("SERVICE_NAME") String name,
      List<String> addresses,
      Path directory,
      String maxFileSize,
      String keepFree,
      String whenFull) {}

  public Recorder() {
    setDefaultConfig(
        new JsonObject()
            .put("SERVICE_NAME", "recorder")
            .put("addresses", "tm")
            .put("directory", "recordings")
            .put("maxFileSize", "64MiB")
            .put("keepFree", "0")
            .put("whenFull", "wait"));
  }

  @Override
  public void onStart(Promise<Void> started) {
    Config config = getConfig();
    Path folder = config.dataDir().resolve(config.directory()).normalize();
    long maxFileSize = Quantities.sizeSetting("maxFileSize", config.maxFileSize(), Long.MAX_VALUE);
    long keepFree = Quantities.sizeSetting("keepFree", config.keepFree(), 0, Long.MAX_VALUE);
    if (!List.of("wait", "delete-oldest").contains(config.whenFull())) {
      throw new ServiceFailure("whenFull must be wait or delete-oldest");
    }
    Consumer<String> announce = line -> context.runOnContext(v -> logger.warn("{}", line));
    DiskRoom room =
        new DiskRoom(
            folder, config.name(), keepFree, config.whenFull().equals("delete-oldest"), announce);
    BlockingWorker worker = new BlockingWorker(this, "recorder");
    worker
        .call(() -> Recording.begin(folder, config.name(), maxFileSize, room, Instant.now()))
        .recover(
            cause -> Future.failedFuture(BusToDisk.cannotWrite("a recording in " + folder, cause)))
        .onSuccess(
            recording -> {
              BusToDisk.open(this, config.addresses(), worker, recording, () -> {});
              logger.info("Recording {} in {}", String.join(", ", config.addresses()), folder);
            })
        .<Void>mapEmpty()
        .onComplete(started);
  }
}
