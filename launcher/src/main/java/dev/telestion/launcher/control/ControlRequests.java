package dev.telestion.launcher.control;

import dev.telestion.bus.BusCounts;
import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.supervisor.ReloadSummary;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.launcher.supervisor.StationEvent;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers one request after another. Each blocks its own thread. */
final class ControlRequests {
  // The server takes more clients than these together, so that the status is always answered.
  static final int MOST_FOLLOWERS = 32;
  static final int MOST_WAITING = 256;

  private static final int PULSE_MILLIS = 250;

  private final Supervisor supervisor;
  private final BusCounts traffic;
  private final Supplier<@Nullable Path> dataDir;
  private final Semaphore waiting = new Semaphore(MOST_WAITING);
  private final Redactor redactor;
  private final EditedFiles edits;
  private final Inspection inspection;
  private final Semaphore followers = new Semaphore(MOST_FOLLOWERS);

  ControlRequests(
      Supervisor supervisor,
      Vertx vertx,
      BusCounts traffic,
      Redactor redactor,
      BooleanSupplier running,
      Supplier<@Nullable Path> dataDir,
      EditedFiles edits) {
    this.edits = edits;
    this.traffic = traffic;
    this.dataDir = dataDir;
    this.supervisor = supervisor;
    this.redactor = redactor;
    this.inspection =
        new Inspection(
            supervisor, vertx, Log.get().history(), redactor, running, new ConcurrentHashMap<>());
  }

  void answer(Map<String, @Nullable Object> request, Writer client) throws IOException {
    String command = String.valueOf(request.get("command"));
    try {
      ControlProtocol.write(
          client,
          switch (command) {
            case "status" ->
                Map.of("status", StatusJson.of(supervisor.status(), traffic, redactor));
            case "data-dir" -> Map.of("message", String.valueOf(dataDir.get()));
            case "logs", "tail" -> follow(command, request, client);
            case "send" -> inspection.send(request);
            case "start", "restart" -> json(startMembers(command, request, client));
            default -> json(await(command, request, client));
          });
    } catch (RuntimeException e) {
      ControlProtocol.write(
          client, Map.of("error", redactor.redact(Failures.describe(Futures.causeOf(e)))));
    }
    client.flush();
  }

  private Map<String, ?> json(Object answer) {
    if (!(answer instanceof ReloadSummary summary)) {
      return Map.of("message", redactor.redact(answer.toString()));
    }
    List<Map<String, String>> changes = new ArrayList<>();
    for (ReloadSummary.Change change : summary.changes()) {
      Map<String, String> json = new LinkedHashMap<>();
      json.put("service", change.service());
      json.put("change", change.kind().label());
      json.put("why", redactor.redact(change.why()));
      changes.add(json);
    }
    return Map.of("message", redactor.redact(summary.text()), "changes", changes);
  }

  private String startMembers(String command, Map<String, @Nullable Object> request, Writer client)
      throws IOException {
    try {
      return await(command, request, client) + edits.remark();
    } catch (CompletionException e) {
      throw new ServiceFailure(Failures.describe(Futures.causeOf(e)) + edits.remark());
    }
  }

  /** A command goes on when its client has gone, but no longer holds a thread. */
  private Object await(String command, Map<String, @Nullable Object> request, Writer client)
      throws IOException {
    if (!waiting.tryAcquire()) {
      throw new ServiceFailure(
          "The limit of "
              + MOST_WAITING
              + " commands that wait for this station has been reached.");
    }
    try {
      String service = request.get("service") instanceof String name ? name : null;
      supervisor.tell(
          StationEvent.command(command + (service == null ? "" : " " + service), service));
      CompletableFuture<?> answer = execute(command, request);
      while (!answer
          .handle((text, failure) -> true)
          .completeOnTimeout(false, PULSE_MILLIS, TimeUnit.MILLISECONDS)
          .join()) {
        // Only a write shows that the client has gone.
        client.write("\n");
        client.flush();
      }
      return answer.join();
    } finally {
      waiting.release();
    }
  }

  private Map<String, ?> follow(
      String command, Map<String, @Nullable Object> request, Writer client) throws IOException {
    if (!followers.tryAcquire()) {
      throw new ServiceFailure(
          "The limit of "
              + MOST_FOLLOWERS
              + " commands that follow this station has been reached. End one of them.");
    }
    try {
      if (command.equals("logs")) {
        inspection.logs(request, client);
      } else {
        inspection.tail(request, client);
      }
      return Map.of("end", true);
    } finally {
      followers.release();
    }
  }

  private CompletableFuture<?> execute(String command, Map<String, @Nullable Object> request) {
    String service = request.get("service") instanceof String name ? name : null;
    StationActions.Replan kind =
        Boolean.TRUE.equals(request.get("retry"))
            ? StationActions.Replan.RETRY
            : StationActions.Replan.RELOAD;
    if (command.equals("stop") && service == null) {
      supervisor.stopAll();
      return supervisor
          .outcome()
          .thenApply(stopped -> supervisor.status().name() + " has stopped.");
    }
    return switch (command) {
      case "reload" ->
          Boolean.TRUE.equals(request.get("wait"))
              ? supervisor.reloadAndAwaitTrial(kind)
              : supervisor.reload(kind);
      case "reload --dry-run" -> supervisor.dryRun(kind);
      case "rollback" -> supervisor.rollBack(service);
      case "start" -> supervisor.start(String.valueOf(service));
      case "stop" -> supervisor.stop(String.valueOf(service));
      case "restart" -> supervisor.restart(String.valueOf(service));
      default -> throw new ServiceFailure("This launcher has no command \"" + command + "\".");
    };
  }
}
