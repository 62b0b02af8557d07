package dev.telestion.launcher.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.channel.epoll.Epoll;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The datagram socket of sd_notify(3). The JDK has none, so this goes through Netty's library, or
 * through systemd-notify where that does not load.
 */
final class NotifySocket {
  private static final int ATTEMPTS = 100;

  private static final int HELPER_SECONDS = 10;

  private final String variable;
  private final String address;

  NotifySocket(String variable) {
    this.variable = variable;
    this.address = variable.startsWith("@") ? '\0' + variable.substring(1) : variable;
  }

  /** Blocks for up to a second while the receiver's queue is full. */
  void send(String message) throws IOException {
    if (!Epoll.isAvailable()) {
      sendThroughHelper(message);
      return;
    }
    byte[] bytes = message.getBytes(UTF_8);
    ByteBuffer buffer = ByteBuffer.allocateDirect(bytes.length).put(bytes);
    // A new socket each time, as in libsystemd: the receiver changes when systemd re-executes.
    Socket socket = Socket.newSocketDomainDgram();
    try {
      socket.connect(new DomainSocketAddress(address));
      for (int attempt = 1; socket.write(buffer, 0, bytes.length) == 0; attempt++) {
        if (attempt == ATTEMPTS) {
          throw new IOException("nobody reads from it");
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
      }
    } finally {
      socket.close();
    }
  }

  private void sendThroughHelper(String message) throws IOException {
    List<String> command = new ArrayList<>(List.of("systemd-notify"));
    command.addAll(message.lines().toList());
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().put("NOTIFY_SOCKET", variable);
    Process helper = builder.start();
    helper.onExit().completeOnTimeout(helper, HELPER_SECONDS, TimeUnit.SECONDS).join();
    if (helper.isAlive() || helper.exitValue() != 0) {
      helper.destroyForcibly();
      throw new IOException(
          "there is no native library for this machine, and systemd-notify has failed");
    }
  }
}
