package dev.telestion.launcher.systemd;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.channel.epoll.Epoll;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The datagram socket of sd_notify(3). The JDK has none, so this goes through Netty's library. */
final class NotifySocket {
  private static final int ATTEMPTS = 100;

  private final String address;

  NotifySocket(String variable) {
    this.address = variable.startsWith("@") ? '\0' + variable.substring(1) : variable;
  }

  /** Blocks for up to a second while the receiver's queue is full. */
  void send(String message) throws IOException {
    if (!Epoll.isAvailable()) {
      throw new IOException("the native library does not load: " + Epoll.unavailabilityCause());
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
}
