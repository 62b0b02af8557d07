package dev.telestion.launcher.nats;

import io.nats.client.Connection;
import io.nats.client.Dispatcher;
import io.nats.client.Message;
import io.vertx.core.json.JsonObject;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/** Gives one reply for each service, from a thread that no service can hold up. */
final class HealthResponder {
  private static final String SUBJECT = "__telestion__.health";

  private final Connection connection;
  private final Set<Reporter> reporters = ConcurrentHashMap.newKeySet();

  private record Reporter(Object identity, String name, LongSupplier errors) {}

  HealthResponder(Connection connection) {
    this.connection = connection;
    Dispatcher dispatcher = connection.createDispatcher(this::answer);
    dispatcher.setPendingLimits(1024, 1 << 20);
    dispatcher.subscribe(SUBJECT);
  }

  AutoCloseable answerFor(String name, LongSupplier errors) {
    Reporter reporter = new Reporter(new Object(), name, errors);
    reporters.add(reporter);
    return () -> reporters.remove(reporter);
  }

  private void answer(Message request) {
    if (request.getReplyTo() == null) {
      return;
    }
    for (Reporter reporter : reporters) {
      JsonObject reply =
          new JsonObject()
              .put("name", reporter.name())
              .put("errors", reporter.errors().getAsLong());
      connection.publish(request.getReplyTo(), reply.toBuffer().getBytes());
    }
  }
}
