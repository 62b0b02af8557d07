package dev.telestion.deploy.program;

import dev.telestion.common.Folders;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.SocketTable;
import dev.telestion.common.http.Origin;
import dev.telestion.resolver.model.Readiness;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Looks for the signs that a program is ready, each until it has shown once. */
final class ReadinessProbe {
  private static final int TIMEOUT_MILLIS = 2_000;
  private static final Duration COMMAND_PAUSE = Duration.ofMillis(250);

  private final Set<Readiness> awaited = ConcurrentHashMap.newKeySet();
  private final ProcessFamily family;
  private final ProbeCommands commands;
  private final BooleanSupplier wanted;
  private long nextCommandAt = System.nanoTime();
  private @Nullable String commandFailure;

  /** A command is given up once its result is no longer wanted. */
  ReadinessProbe(
      List<Readiness> signs, ProcessFamily family, ProbeCommands commands, BooleanSupplier wanted) {
    awaited.addAll(signs);
    this.family = family;
    this.commands = commands;
    this.wanted = wanted;
  }

  void sawLine(String line) {
    awaited.removeIf(sign -> sign instanceof Readiness.Log log && matches(log.text(), line));
  }

  /** Blocks while it tries the network or a command. */
  boolean isReady() {
    awaited.removeIf(
        sign ->
            (sign instanceof Readiness.Tcp tcp
                    && anyAddress(tcp.host(), tcp.port(), ReadinessProbe::accepts))
                || (sign instanceof Readiness.Http http && answers(http.url()))
                || (sign instanceof Readiness.Exec command && passes(command)));
    return awaited.isEmpty();
  }

  void require() {
    if (!isReady()) {
      throw new ServiceFailure(
          "it lacks "
              + String.join(" and ", awaited.stream().map(Readiness::awaited).toList())
              + (commandFailure == null ? "" : " (" + commandFailure + ")"));
    }
  }

  private boolean passes(Readiness.Exec command) {
    if (System.nanoTime() - nextCommandAt < 0 || !wanted.getAsBoolean()) {
      return false;
    }
    commandFailure = commands.failureOf(command, wanted);
    nextCommandAt = System.nanoTime() + COMMAND_PAUSE.toNanos();
    return commandFailure == null;
  }

  private static boolean matches(String text, String line) {
    try {
      return line.contains(text) || Pattern.compile(text).matcher(line).find();
    } catch (PatternSyntaxException plainText) {
      return false;
    }
  }

  private boolean anyAddress(String host, int port, Predicate<InetSocketAddress> test) {
    try {
      List<InetAddress> addresses =
          host.equals("localhost")
              ? List.of(
                  InetAddress.getAllByName("127.0.0.1")[0], InetAddress.getAllByName("::1")[0])
              : List.of(InetAddress.getAllByName(host));
      return addresses.stream()
          .map(address -> new InetSocketAddress(address, port))
          .anyMatch(address -> !isAnothers(address) && test.test(address));
    } catch (UnknownHostException notYet) {
      return false;
    }
  }

  /**
   * Whether a process outside the family listens there. One on another machine is taken on trust.
   */
  private boolean isAnothers(InetSocketAddress address) {
    try {
      if (!address.getAddress().isLoopbackAddress()
          && NetworkInterface.getByInetAddress(address.getAddress()) == null) {
        return false;
      }
    } catch (SocketException e) {
      return false;
    }
    List<SocketTable.Row> listeners =
        SocketTable.TCP.onPort(address.getPort()).stream()
            .filter(
                row ->
                    row.isListening()
                        && (row.local().equals(address)
                            || row.local().getAddress().isAnyLocalAddress()))
            .toList();
    Set<String> sockets =
        listeners.stream().map(row -> "socket:[" + row.inode() + "]").collect(Collectors.toSet());
    return listeners.isEmpty()
        ? Files.exists(Path.of("/proc/net/tcp")) && address.getAddress().isLoopbackAddress()
        : !family.hasMember(member -> mayHold(member, sockets));
  }

  // A program with raised privileges hides its files.
  private static boolean mayHold(ProcessHandle process, Set<String> sockets) {
    try {
      for (Path descriptor : Folders.list(Path.of("/proc/" + process.pid() + "/fd"))) {
        try {
          if (sockets.contains(Files.readSymbolicLink(descriptor).toString())) {
            return true;
          }
        } catch (NoSuchFileException closed) {
          // It is none of the listeners.
        }
      }
      return false;
    } catch (IOException hidden) {
      return true;
    }
  }

  private static boolean accepts(InetSocketAddress address) {
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(address, TIMEOUT_MILLIS);
      // On loopback, a socket can meet itself when the port lies in the ephemeral range.
      return !socket.getLocalSocketAddress().equals(address);
    } catch (IOException notYet) {
      return false;
    }
  }

  private boolean answers(URI url) {
    Origin origin = Origin.of(url);
    boolean plainLoopback = origin.host().equals("localhost") && !origin.https();
    return anyAddress(
        origin.host(),
        origin.port(),
        address ->
            isGood(
                plainLoopback
                    ? URI.create(
                        url.toString()
                            .replaceFirst(
                                "localhost",
                                address.getAddress() instanceof Inet6Address
                                    ? "[::1]"
                                    : "127.0.0.1"))
                    : url));
  }

  private static boolean isGood(URI url) {
    try {
      HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection(Proxy.NO_PROXY);
      connection.setConnectTimeout(TIMEOUT_MILLIS);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      connection.setInstanceFollowRedirects(false);
      try {
        int status = connection.getResponseCode();
        return status >= 200 && status < 400;
      } finally {
        connection.disconnect();
      }
    } catch (IOException notYet) {
      return false;
    }
  }
}
