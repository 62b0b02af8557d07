package dev.telestion.launcher.training;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.telestion.archives.transport.CertificateAuthorities;
import dev.telestion.common.Threads;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;

/** The least of an archive host and of a NATS server that the launcher will talk to. */
final class FakeServers {
  private static final String PASSWORD = "rehearsal";

  private interface Conversation {
    void hold(BufferedReader in, OutputStream out) throws IOException;
  }

  private FakeServers() {}

  /** Returns the port, and leaves the certificate in {@code ca.pem}. */
  static int serveWorkingFolder()
      throws IOException, GeneralSecurityException, InterruptedException {
    makeKey("-alias ca -dname CN=authority -ext bc:c");
    makeKey("-alias host -signer ca -dname CN=host -ext san=ip:127.0.0.1");
    KeyStore store = KeyStore.getInstance(new File("host.p12"), PASSWORD.toCharArray());
    String certificate =
        Base64.getMimeEncoder().encodeToString(store.getCertificate("ca").getEncoded());
    Files.writeString(
        Path.of("ca.pem"),
        "-----BEGIN CERTIFICATE-----\n" + certificate + "\n-----END CERTIFICATE-----\n");
    store.deleteEntry("ca");
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, PASSWORD.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    return serve(
        tls.getServerSocketFactory().createServerSocket(0, 50, InetAddress.getLoopbackAddress()),
        FakeServers::answerGets);
  }

  private static void makeKey(String options) throws IOException, InterruptedException {
    List<String> keytool =
        new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
    String common =
        "-J-XX:TieredStopAtLevel=1 -genkeypair -keyalg RSA -keysize 2048 -keystore host.p12 -storepass ";
    keytool.addAll(List.of((common + PASSWORD + " " + options).split(" ")));
    new ProcessBuilder(keytool).inheritIO().start().waitFor();
  }

  static int serveNats() {
    return serve(
        listen(),
        (in, out) -> {
          out.write(
              "INFO {\"server_id\":\"x\",\"version\":\"2.9.0\",\"proto\":1,\"headers\":true,\"max_payload\":1048576}\r\n"
                  .getBytes(US_ASCII));
          for (String line = in.readLine(); line != null; line = in.readLine()) {
            out.write((line.equals("PING") ? "PONG\r\n" : "").getBytes(US_ASCII));
          }
        });
  }

  static void shakeHandsWith(int port) throws IOException, GeneralSecurityException {
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(
        null, new TrustManager[] {CertificateAuthorities.of(List.of(Path.of("ca.pem")))}, null);
    try (SSLSocket socket = (SSLSocket) tls.getSocketFactory().createSocket("127.0.0.1", port)) {
      socket.startHandshake();
    }
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = listen()) {
      return socket.getLocalPort();
    }
  }

  private static void answerGets(BufferedReader in, OutputStream out) throws IOException {
    String file = "";
    boolean cached = false;
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      if (line.matches("GET /\\w+\\.zip(\\.asc)? .*")) {
        file = line.split("[ /]+", -1)[1];
      } else if (line.isEmpty()) {
        byte[] body = cached ? new byte[0] : Files.readAllBytes(Path.of(file));
        String head = "HTTP/1.1 %s\r\nETag: \"1\"\r\nContent-Length: %d\r\n\r\n";
        out.write(
            head.formatted(cached ? "304 Not Modified" : "200 OK", body.length).getBytes(US_ASCII));
        out.write(body);
      }
      cached = !line.isEmpty() && (cached || line.regionMatches(true, 0, "If-None-Match", 0, 13));
    }
  }

  private static ServerSocket listen() {
    try {
      return new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static int serve(ServerSocket server, Conversation conversation) {
    Threads.start("stand-in", () -> acceptOne(server, conversation));
    return server.getLocalPort();
  }

  private static void acceptOne(ServerSocket server, Conversation conversation) {
    try (Socket client = server.accept()) {
      int unused = serve(server, conversation);
      conversation.hold(
          new BufferedReader(new InputStreamReader(client.getInputStream(), US_ASCII)),
          client.getOutputStream());
    } catch (IOException hungUp) {
      // The launcher has what it came for.
    }
  }
}
