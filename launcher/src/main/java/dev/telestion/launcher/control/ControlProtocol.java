package dev.telestion.launcher.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Threads;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.JsonText;
import java.io.IOException;
import java.io.Writer;
import java.net.StandardProtocolFamily;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The protocol: the client sends one JSON object, with a {@code command}, and closes its half. The
 * launcher answers with one object, which has {@code error} if the command failed. For {@code logs}
 * and {@code tail} it sends one on each line, the last of which has {@code end}.
 */
final class ControlProtocol {
  private ControlProtocol() {}

  /** The JDK sets up its secure random numbers for the first Unix socket, which takes a while. */
  static void prepare() {
    try {
      SocketChannel.open(StandardProtocolFamily.UNIX).close();
    } catch (IOException reportedLater) {
      // It fails again for the socket that is needed.
    }
  }

  static void send(SocketChannel channel, Map<String, ?> message) throws IOException {
    Channels.newOutputStream(channel).write(JsonOutput.compact(message).getBytes(UTF_8));
    channel.shutdownOutput();
  }

  static void write(Writer client, Map<String, ?> message) throws IOException {
    client.write(JsonOutput.compact(message) + "\n");
  }

  /** Waits for ever if there is no limit. */
  static Map<String, @Nullable Object> receive(SocketChannel channel, @Nullable Duration limit)
      throws IOException {
    Thread alarm =
        limit == null ? null : Threads.daemon("control-alarm", () -> closeAfter(limit, channel));
    if (alarm != null) {
      alarm.start();
    }
    try {
      return JsonText.requireObject(
          JsonText.read(Channels.newInputStream(channel), "message"), "message");
    } catch (BadInputException e) {
      throw new IOException("the connection ended without an answer", e);
    } catch (IOException e) {
      throw channel.isOpen() ? e : new IOException("no answer came in time", e);
    } finally {
      if (alarm != null) {
        alarm.interrupt();
      }
    }
  }

  private static void closeAfter(Duration limit, SocketChannel channel) {
    try {
      Thread.sleep(limit.toMillis());
      channel.close();
    } catch (InterruptedException | IOException answeredOrGone) {
      // Either way nobody is left waiting.
    }
  }
}
