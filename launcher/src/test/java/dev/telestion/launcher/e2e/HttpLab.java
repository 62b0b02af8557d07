package dev.telestion.launcher.e2e;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.stream.Stream;

/** For the tests of {@code --http}. */
abstract class HttpLab extends Lab {
  private static final HttpClient CLIENT = HttpClient.newHttpClient();

  /** Asks 300 addresses of its own, the first of which is {@code SAY}, and one that nobody has. */
  private static final String CHATTER =
      """
      public class Chatter extends io.vertx.core.AbstractVerticle {
        @Override
        public void start() {
          var bus = vertx.eventBus();
          bus.request("nobody", "");
          for (int i = 0; i < 300; i++) {
            String address = i == 0 ? config().getString("SAY") : "channel." + i;
            bus.consumer(address, message -> message.reply(""));
            bus.request(address, "");
          }
          vertx.setPeriodic(50, timer -> bus.publish(config().getString("SAY"), ""));
        }
      }
      """;

  URI base;

  /** Returns once the server listens. */
  Launch serve(Object identifier, Object... more) {
    Launch launch =
        run(identifier, Stream.concat(Stream.of("--http", 0), Stream.of(more)).toArray());
    launch.until("its address", () -> launch.stderr().matches("(?s).*page is at \\S+/\n.*"));
    base = URI.create(launch.stderr().replaceFirst("(?s).*page is at (\\S+).*", "$1"));
    return launch;
  }

  void installChatter() {
    Classes.compile("Chatter", CHATTER).forEach(this::write);
  }

  HttpResponse<String> get(String path) {
    return request("GET", path);
  }

  HttpResponse<String> request(String method, String path) {
    try {
      return CLIENT.send(
          HttpRequest.newBuilder(base.resolve(path))
              .method(method, HttpRequest.BodyPublishers.noBody())
              .build(),
          HttpResponse.BodyHandlers.ofString());
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(method + " " + path, e);
    }
  }
}
