package dev.telestion.deploy.program;

import dev.telestion.resolver.model.Readiness;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Looks for the signs that a child is ready, each until it has shown once. */
final class ReadinessProbe {
  private static final int TIMEOUT_MILLIS = 2_000;

  private final Set<Readiness> awaited = ConcurrentHashMap.newKeySet();

  ReadinessProbe(List<Readiness> signs) {
    awaited.addAll(signs);
  }

  void sawLine(String line) {
    awaited.removeIf(sign -> sign instanceof Readiness.Log log && matches(log.text(), line));
  }

  /** Blocks while it tries the network. */
  boolean isReady() {
    awaited.removeIf(
        sign ->
            (sign instanceof Readiness.Tcp tcp && accepts(tcp))
                || (sign instanceof Readiness.Http http && answers(http)));
    return awaited.isEmpty();
  }

  private static boolean matches(String text, String line) {
    try {
      return line.contains(text) || Pattern.compile(text).matcher(line).find();
    } catch (PatternSyntaxException plainText) {
      return false;
    }
  }

  private static boolean accepts(Readiness.Tcp tcp) {
    try {
      return List.of(InetAddress.getAllByName(tcp.host())).stream()
          .anyMatch(address -> accepts(new InetSocketAddress(address, tcp.port())));
    } catch (UnknownHostException notYet) {
      return false;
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

  private static boolean answers(Readiness.Http http) {
    try {
      HttpURLConnection connection =
          (HttpURLConnection) http.url().toURL().openConnection(Proxy.NO_PROXY);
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
