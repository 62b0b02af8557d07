package dev.telestion.launcher.control;

import dev.telestion.common.Failures;
import dev.telestion.common.Futures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.supervisor.StationActions;
import dev.telestion.launcher.supervisor.Supervisor;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.Writer;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Answers one request after another. Each blocks its own thread. */
final class ControlRequests {
  /** Fewer than the server takes, so that there is always room for a command. */
  private static final int MOST_FOLLOWERS = 32;

  private final Supervisor supervisor;
  private final Redactor redactor;
  private final Inspection inspection;
  private final Semaphore followers = new Semaphore(MOST_FOLLOWERS);

  ControlRequests(Supervisor supervisor, Vertx vertx, Redactor redactor, BooleanSupplier running) {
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
            case "status" -> Map.of("status", StatusJson.of(supervisor.status(), redactor));
            case "logs", "tail" -> follow(command, request, client);
            case "send" -> inspection.send(request);
            default -> Map.of("message", redactor.redact(execute(command, request).join()));
          });
    } catch (RuntimeException e) {
      ControlProtocol.write(
          client, Map.of("error", redactor.redact(Failures.describe(Futures.causeOf(e)))));
    }
    client.flush();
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

  private CompletableFuture<String> execute(String command, Map<String, @Nullable Object> request) {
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
      case "rollback" -> supervisor.rollBack(service);
      case "start" -> supervisor.start(String.valueOf(service));
      case "stop" -> supervisor.stop(String.valueOf(service));
      case "restart" -> supervisor.restart(String.valueOf(service));
      default -> throw new ServiceFailure("This launcher has no command \"" + command + "\".");
    };
  }
}
