package dev.telestion.launcher.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Threads;
import dev.telestion.config.JsonText;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A launcher that has answered on its socket.
 *
 * @param status what it said then
 */
public record ControlClient(Path socket, Map<String, @Nullable Object> status) {
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** Does the slow part of a first connection on another thread. */
  public static void prepareInBackground() {
    Threads.start("control-prepare", ControlProtocol::prepare);
  }

  /** Empty if no launcher is there. */
  public static Optional<ControlClient> at(Path socket) {
    try {
      if (Files.notExists(socket)) {
        return Optional.empty();
      }
      Object status = exchange(socket, Map.of("command", "status"), PATIENCE).get("status");
      return Optional.of(
          new ControlClient(socket, JsonText.requireObject(status, "The launcher's status")));
    } catch (ConnectException stale) {
      return Optional.empty();
    } catch (IOException e) {
      throw unreachable(socket, e);
    }
  }

  /** The launchers in the default places. One that hangs hides no other. */
  public static List<ControlClient> all(SocketPlaces places) {
    List<ControlClient> launchers = new ArrayList<>();
    List<ServiceFailure> failures = new ArrayList<>();
    for (Path socket : places.all()) {
      try {
        at(socket).ifPresentOrElse(launchers::add, () -> SocketPlaces.removeIfOrphaned(socket));
      } catch (ServiceFailure e) {
        failures.add(e);
      }
    }
    if (launchers.isEmpty() && !failures.isEmpty()) {
      throw failures.get(0);
    }
    for (ServiceFailure failure : failures) {
      LoggerFactory.getLogger(ControlClient.class).warn("{}", failure.getMessage());
    }
    return launchers;
  }

  public String name() {
    return String.valueOf(status.get("name"));
  }

  public boolean hasMember(String name) {
    return status.get("services") instanceof List<?> services
        && services.stream()
            .anyMatch(
                service -> service instanceof Map<?, ?> fields && name.equals(fields.get("name")));
  }

  /** Returns the launcher's answer once the command has taken effect; the launcher bounds that. */
  public String command(Map<String, ?> request) {
    return String.valueOf(ask(request).get("message"));
  }

  public Map<String, @Nullable Object> ask(Map<String, ?> request) {
    try {
      return checked(exchange(socket, request, null));
    } catch (IOException e) {
      throw unreachable(socket, e);
    }
  }

  /**
   * Hands over each answer until the last.
   *
   * @param onPause runs whenever none is waiting, and returns whether to go on
   */
  public void follow(
      Map<String, ?> request,
      Consumer<Map<String, @Nullable Object>> answers,
      BooleanSupplier onPause) {
    try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      ControlProtocol.send(channel, request);
      BufferedReader in =
          new BufferedReader(
              new InputStreamReader(Channels.newInputStream(channel), UTF_8), 64 << 10);
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        if (line.endsWith("}")) {
          Map<String, @Nullable Object> answer =
              checked(
                  JsonText.requireObject(
                      JsonText.parse(line, "The launcher's answer"), "The launcher's answer"));
          if (answer.containsKey("end")) {
            return;
          }
          answers.accept(answer);
        }
        if ((line.isEmpty() || !in.ready()) && !onPause.getAsBoolean()) {
          return;
        }
      }
      throw new IOException("it has gone");
    } catch (IOException e) {
      throw unreachable(socket, e);
    }
  }

  private static Map<String, @Nullable Object> checked(Map<String, @Nullable Object> answer) {
    if (answer.get("error") instanceof String error) {
      throw new ServiceFailure(error);
    }
    return answer;
  }

  private static Map<String, @Nullable Object> exchange(
      Path socket, Map<String, ?> request, @Nullable Duration limit) throws IOException {
    try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      ControlProtocol.send(channel, request);
      return ControlProtocol.receive(channel, limit);
    }
  }

  private static ServiceFailure unreachable(Path socket, IOException cause) {
    return new ServiceFailure(
        "Cannot reach the launcher at " + socket + ": " + Failures.reason(cause) + ".");
  }
}
