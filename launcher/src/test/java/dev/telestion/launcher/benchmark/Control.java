package dev.telestion.launcher.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;

/** Commands a launcher on its socket, since a JVM for each command would be most of the work. */
record Control(Path socket) {
  JsonObject ask(JsonObject request) throws IOException {
    try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      channel.write(ByteBuffer.wrap(request.encode().getBytes(UTF_8)));
      channel.shutdownOutput();
      return new JsonObject(new String(Channels.newInputStream(channel).readAllBytes(), UTF_8));
    }
  }

  void require(JsonObject request) throws IOException {
    JsonObject answer = ask(request);
    if (answer.containsKey("error")) {
      throw new IOException(request + " failed: " + answer);
    }
  }

  JsonObject send(String address, String text, boolean request) throws IOException {
    String bytes = Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
    return ask(
        JsonObject.of(
            "command", "send", "address", address, "bytes", bytes, "request", request, "timeout",
            10_000));
  }

  List<JsonObject> services() throws IOException {
    return ask(JsonObject.of("command", "status"))
        .getJsonObject("status")
        .getJsonArray("services")
        .stream()
        .map(JsonObject.class::cast)
        .toList();
  }

  long total(String counter) throws IOException {
    return services().stream().mapToLong(service -> service.getLong(counter)).sum();
  }

  void awaitAllRunning() throws Exception {
    Bench.until(
        "all members",
        () -> {
          try {
            return services().stream().allMatch(one -> one.getString("state").equals("running"));
          } catch (IOException notYet) {
            return false;
          }
        });
  }
}
