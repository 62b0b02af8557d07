package dev.telestion.testkit;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real server, such as a broker, as a child process on a free port of loopback. */
public final class LocalServer implements AutoCloseable {
  private final int port = freePort();
  private final IntFunction<List<String>> command;
  private @Nullable Process process;

  /**
   * Does not start it yet.
   *
   * @param command gives the program and its arguments for a port, at each start
   */
  public LocalServer(IntFunction<List<String>> command) {
    this.command = command;
  }

  /** A {@code nats-server}, not yet started. */
  public static LocalServer nats(String... flags) {
    return new LocalServer(
        port ->
            Stream.concat(
                    Stream.of("nats-server", "-a", "127.0.0.1", "-p", Integer.toString(port)),
                    Stream.of(flags))
                .toList());
  }

  public static int freePort() {
    return BoundedWaits.call(
        () -> {
          try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
          }
        });
  }

  /** Returns once it accepts connections. After {@link #close()} it starts again on that port. */
  public LocalServer start() {
    List<String> words = new ArrayList<>(command.apply(port));
    Path daemon = Path.of("/usr/sbin").resolve(words.get(0)); // Not on most users' PATH.
    if (Files.isExecutable(daemon)) {
      words.set(0, daemon.toString());
    }
    Process started =
        BoundedWaits.call(
            () ->
                new ProcessBuilder(words)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start());
    process = started;
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(BoundedWaits.SECONDS);
    while (!listens()) {
      if (BoundedWaits.call(() -> started.waitFor(10, TimeUnit.MILLISECONDS))) {
        throw new AssertionError(words + " exited with " + started.exitValue());
      } else if (System.nanoTime() - deadline > 0) {
        close();
        throw BoundedWaits.gaveUp(words + " to listen");
      }
    }
    return this;
  }

  public int port() {
    return port;
  }

  /** As {@code 127.0.0.1:PORT}. */
  public String address() {
    return "127.0.0.1:" + port;
  }

  /** Suspends it, so that its connections stay open but silent. */
  public void freeze() {
    signal("STOP");
  }

  public void thaw() {
    signal("CONT");
  }

  /** Kills it without warning, and waits until it is gone. */
  @Override
  public void close() {
    if (process != null) {
      BoundedWaits.get(process.destroyForcibly().onExit(), "the server to end");
    }
  }

  private void signal(String name) {
    String kill = "kill -" + name + " " + requireNonNull(process, "it was never started").pid();
    if (BoundedWaits.call(() -> new ProcessBuilder("sh", "-c", kill).start().waitFor()) != 0) {
      throw new AssertionError("The server is not running");
    }
  }

  private boolean listens() {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.getLocalPort() != port; // TCP lets a socket connect to itself.
    } catch (IOException e) {
      return false;
    }
  }
}
