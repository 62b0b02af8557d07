package dev.telestion.services.forward;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithCircuitBreaker;
import dev.telestion.api.WithFlow;
import dev.telestion.api.WithSharedData;
import dev.telestion.api.WithTiming;
import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.io.BlockingWorker;
import dev.telestion.services.io.Outage;
import dev.telestion.services.store.BusToDisk;
import dev.telestion.services.store.FileNames;
import io.vertx.circuitbreaker.CircuitBreaker;
import io.vertx.circuitbreaker.CircuitBreakerOptions;
import io.vertx.circuitbreaker.CircuitBreakerState;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** POSTs each message in order and at least once: it is on disk until the server has taken it. */
public final class HttpForwarder extends TelestionVerticle<HttpForwarder.Config>
    implements WithFlow, WithTiming, WithCircuitBreaker, WithSharedData {
  private static final int FAILURES_TO_OPEN = 3;
  private static final int RETRY_MILLIS = 100;
  private static final int STOP_MILLIS = 2000;
  private static final long LONGEST_RETRY_AFTER_SECONDS = 3600;

  record Config(
      @JsonProperty("DATA_DIR") Path dataDir,
      @JsonProperty("SERVICE_NAME") String name,
      String address,
      String url,
      Map<String, String> headers,
      @Nullable Path caCert,
      @Nullable Path clientCert,
      @Nullable Path clientKey,
      @Nullable String proxy,
      Duration timeout,
      Duration retryDelay,
      Set<Integer> skipStatuses,
      String maxSpoolSize) {
    Config {
      if (timeout.toMillis() < 1 || retryDelay.toMillis() < 1) {
        throw new IllegalArgumentException("timeout and retryDelay must be 1ms or more");
      }
    }
  }

  private Future<?> inFlight = Future.succeededFuture();
  private boolean stopping;

  public HttpForwarder() {
    setDefaultConfig(
        new JsonObject()
            .put("SERVICE_NAME", "http-forward")
            .put("address", "tm")
            .put("headers", new JsonObject())
            .put("timeout", "10s")
            .put("retryDelay", "2s")
            .put("skipStatuses", new JsonArray())
            .put("maxSpoolSize", "1GiB"));
  }

  @Override
  public void onStart(Promise<Void> started) {
    Config config = getConfig();
    Poster poster = new Poster(vertx, config, variables());
    Path folder = config.dataDir().resolve("spool").resolve(FileNames.of(config.name()));
    long maxSize = Quantities.sizeSetting("maxSpoolSize", config.maxSpoolSize(), Long.MAX_VALUE);
    BlockingWorker worker = new BlockingWorker(this, "spool");
    worker
        .call(
            () ->
                new LateSpool(
                    folder,
                    () ->
                        Spool.open(folder, maxSize, defaultLocalMap(), why -> reportDrops(1, why))))
        .recover(cause -> Future.failedFuture(BusToDisk.cannotWrite("a spool in " + folder, cause)))
        .onSuccess(
            spool -> {
              logger.info(
                  "Forwarding {} to {}; {} bytes are spooled",
                  config.address(),
                  poster.server(),
                  spool.size());
              Delivery delivery = new Delivery(spool, worker, poster);
              BusToDisk.open(this, List.of(config.address()), worker, spool, delivery::wake);
              closeAtStop(this::halt); // A kill skips onStop.
              delivery.wake();
            })
        .<Void>mapEmpty()
        .onComplete(started);
  }

  /** Waits a moment for the request under way, which would otherwise be sent again. */
  @Override
  public void onStop(Promise<Void> stopped) {
    halt();
    timeout(STOP_MILLIS, id -> stopped.tryComplete());
    inFlight.onComplete(answered -> stopped.tryComplete());
  }

  /** The environment is a layer of the configuration. */
  private Map<String, String> variables() {
    Map<String, String> variables = new HashMap<>();
    config()
        .forEach(
            entry ->
                variables.put(entry.getKey(), entry.getValue() instanceof String text ? text : ""));
    return variables;
  }

  private Future<?> halt() {
    stopping = true;
    return Future.succeededFuture();
  }

  /** Takes the spool's messages to the server, one at a time. */
  private final class Delivery {
    private final LateSpool spool;
    private final BlockingWorker worker;
    private final Poster poster;
    private final CircuitBreaker breaker;
    private final Outage outage;
    private final Queue<Spool.Item> queue = new ArrayDeque<>();
    private boolean busy;
    private boolean news;
    private long askedToWaitUntil = System.nanoTime();

    Delivery(LateSpool spool, BlockingWorker worker, Poster poster) {
      this.spool = spool;
      this.worker = worker;
      this.poster = poster;
      this.outage = new Outage(HttpForwarder.this, "the HTTP server " + poster.server());
      long window = (FAILURES_TO_OPEN + 1) * (getConfig().timeout().toMillis() + 1000);
      this.breaker =
          circuitBreaker(
              "http-forward",
              new CircuitBreakerOptions()
                  .setNotificationAddress(null)
                  .setTimeout(-1) // The request's own also closes the connection.
                  .setMaxFailures(FAILURES_TO_OPEN)
                  .setFailuresRollingWindow(window)
                  .setResetTimeout(getConfig().retryDelay().toMillis()));
      breaker.halfOpenHandler(v -> context.runOnContext(later -> deliver()));
    }

    void wake() {
      news = true;
      if (busy || stopping) {
        return;
      }
      busy = true;
      news = false;
      worker
          .call(spool::peek)
          .onFailure(this::spoolFailed)
          .onSuccess(
              items -> {
                queue.addAll(items);
                busy = !items.isEmpty();
                if (busy) {
                  deliver();
                } else if (news) {
                  wake();
                }
              });
    }

    private void deliver() {
      Spool.Item item = queue.peek();
      if (item == null || stopping) {
        return;
      }
      long early = askedToWaitUntil - System.nanoTime();
      if (early > 0) {
        timeout(TimeUnit.NANOSECONDS.toMillis(early) + 1, id -> deliver());
        return;
      }
      inFlight =
          breaker
              .<Integer>execute(
                  result -> poster.post(item.bytes()).map(this::accepted).onComplete(result))
              .onSuccess(status -> delivered(item))
              .onFailure(
                  cause -> {
                    outage.failed(Failures.reason(cause) + " (messages are spooled)");
                    if (breaker.state() == CircuitBreakerState.CLOSED && !stopping) {
                      timeout(RETRY_MILLIS, id -> deliver());
                    }
                  });
    }

    private int accepted(Poster.Answer answer) {
      int status = answer.status();
      if (getConfig().skipStatuses().contains(status)) {
        reportDrops(1, "the HTTP server answers " + status + ", which is in skipStatuses");
      } else if (status / 100 != 2) {
        long seconds = Math.min(answer.retryAfter().toSeconds(), LONGEST_RETRY_AFTER_SECONDS);
        askedToWaitUntil = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
        throw new ServiceFailure(
            "it answers " + status + (seconds == 0 ? "" : ", and asks to wait " + seconds + " s"));
      }
      return status;
    }

    private void delivered(Spool.Item item) {
      outage.ended();
      queue.remove();
      worker.run(() -> spool.confirm(item.after())).onFailure(this::spoolFailed);
      if (queue.isEmpty()) {
        busy = false;
        wake();
      } else {
        deliver();
      }
    }

    private void spoolFailed(Throwable cause) {
      if (!stopping) {
        reportFailure("Cannot use " + spool.describe() + ": " + Failures.reason(cause));
      }
    }
  }
}
