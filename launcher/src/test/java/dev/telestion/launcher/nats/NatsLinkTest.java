package dev.telestion.launcher.nats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.archives.testing.TestCa;
import dev.telestion.common.HiddenField;
import dev.telestion.common.JoinException;
import dev.telestion.testkit.LocalServer;
import io.nats.client.AuthHandler;
import io.nats.client.Connection;
import io.nats.client.NKey;
import io.nats.client.Options;
import io.nats.client.Subscription;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NatsLinkTest {
  private static final Duration LONG = Duration.ofSeconds(30);

  private List<String> login = List.of();

  @AutoClose
  private final LocalServer broker =
      new LocalServer(
          port ->
              Stream.concat(
                      Stream.of("nats-server", "-a", "127.0.0.1", "-p", "" + port), login.stream())
                  .toList());

  private static NatsLink connect(String url, String password, Duration patience) {
    String user = password == null ? null : "ops";
    return NatsLink.connect(
            new NatsSettings(url, user, password, NatsFiles.NONE, "station", patience, false))
        .orElseThrow();
  }

  private void startWithPassword(String password) {
    login = List.of("--user", "ops", "--pass", password);
    broker.start();
  }

  @Test
  void eachServiceAnswersHealthRequestsUntilItStops() throws Exception {
    broker.start();
    try (NatsLink link = connect(broker.address(), null, LONG)) {
      link.answerHealth("stopped", () -> 0).close();
      IntStream.range(0, 1000).forEach(i -> link.answerHealth("\"" + i, () -> i));
      Subscription inbox = link.connection().subscribe("inbox");

      link.connection().publish("__telestion__.health", "inbox", new byte[0]);

      Set<String> replies = new HashSet<>();
      for (int i = 0; i < 1000; i++) {
        replies.add(new String(inbox.nextMessage(LONG).getData(), UTF_8));
      }
      assertThat(replies)
          .hasSize(1000)
          .contains("{\"name\":\"\\\"7\",\"errors\":7}")
          .noneMatch(reply -> reply.contains("stopped"));
      assertThat(link.connection().getOptions().getConnectionName()).isEqualTo("station");
    }
  }

  @Test
  void aRejectedLoginEndsTheWaitAndIsNotShown() {
    startWithPassword("007123");
    Duration forEver = Duration.ofDays(1);

    // Without patience too: it must not pass for a server that does not answer.
    assertThatThrownBy(() -> connect(broker.address(), null, Duration.ZERO))
        .hasMessageContaining("requires a login");
    assertThatThrownBy(() -> connect("nats://ops:hunter2@" + broker.address(), null, forEver))
        .isInstanceOf(JoinException.class)
        .hasMessageContainingAll("rejected", broker.address())
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }

  private static NatsLink connectOverTls(int port) {
    NatsFiles files = new NatsFiles(List.of(TestCa.CERTIFICATE), null, null, null);
    return NatsLink.connect(
            new NatsSettings("tls://127.0.0.1:" + port, null, null, files, "station", LONG, false))
        .orElseThrow();
  }

  @Test
  void aServerThatExpectsTlsFirstIsJoined() {
    broker.start();
    String listen =
        "OPENSSL-LISTEN:%d,bind=127.0.0.1,reuseaddr,fork,verify=0,cert="
            + TestCa.HOST_CERTIFICATE
            + ",key="
            + TestCa.HOST_KEY;
    try (LocalServer front =
            new LocalServer(
                    port -> List.of("socat", listen.formatted(port), "TCP:" + broker.address()))
                .start();
        NatsLink link = connectOverTls(front.port())) {
      assertThat(link.connection().getStatus()).isEqualTo(Connection.Status.CONNECTED);
    }
  }

  @Test
  void aMissingClientCertificateIsNamed() {
    login =
        List.of(
            "--tlsverify",
            "--tlscert=" + TestCa.HOST_CERTIFICATE,
            "--tlskey=" + TestCa.HOST_KEY,
            "--tlscacert=" + TestCa.CERTIFICATE);
    broker.start();
    assertThatThrownBy(() -> connectOverTls(broker.port())).hasMessageContaining("NATS_CERT");
  }

  @Test
  void renewedCredentialsAreReadAndAHalfWrittenFileIsNot(@TempDir Path folder) throws Exception {
    List<NKey> keys = List.of(NKey.createUser(null), NKey.createUser(null));
    Path file = Files.writeString(folder.resolve("seed"), new String(keys.get(0).getSeed()));
    Options.Builder options = new Options.Builder();
    new NatsFiles(List.of(), null, null, file.toString()).applyTo(options, "127.0.0.1");
    AuthHandler handler = options.build().getAuthHandler();

    for (String content : List.of(new String(keys.get(1).getSeed()), "")) {
      Files.writeString(file, content);
      assertThat(handler.getID()).isEqualTo(keys.get(1).getPublicKey());
    }
  }

  @Test
  void aBadUrlIsExplainedWithoutItsLogin() {
    assertThatThrownBy(() -> connect("http://ops:hunter2@127.0.0.1:x", null, LONG))
        .isInstanceOf(JoinException.class)
        .hasMessageContaining("NATS_URL")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void anAbsentServerIsNamedUnlessItIsOptional() {
    assertThatThrownBy(() -> connect(broker.address(), null, Duration.ofMillis(300)))
        .hasMessageContainingAll(broker.address(), "300ms", "refused", "--nats-wait");
    assertThat(
            NatsLink.connect(
                new NatsSettings(
                    broker.address(), null, null, NatsFiles.NONE, "dev", Duration.ofDays(1), true)))
        .isEmpty();
  }

  @Test
  void theWaitForASilentServerCanBeInterrupted() throws Exception {
    try (ServerSocket silent =
        new ServerSocket(broker.port(), 5, InetAddress.getLoopbackAddress())) {
      FutureTask<NatsLink> attempt =
          new FutureTask<>(() -> connect(broker.address(), null, Duration.ofDays(1)));
      Thread thread = new Thread(attempt);
      thread.start();
      try (Socket accepted = silent.accept()) {
        thread.interrupt();

        assertThatThrownBy(attempt::get)
            .cause()
            .isInstanceOf(JoinException.class)
            .hasMessageContaining("Stopped");
      }
    }
  }

  @Test
  void itRejoinsAServerThatRejectedItForAWhile() {
    startWithPassword("right");
    try (NatsLink link = connect(broker.address(), "right", LONG)) {
      broker.close();
      startWithPassword("wrong");
      await().atMost(LONG).until(() -> link.connection().getStatistics().getErrs() >= 3);
      assertThat(link.connection().getStatus()).isNotEqualTo(Connection.Status.CONNECTED);

      broker.close();
      startWithPassword("right");

      await()
          .atMost(LONG)
          .until(() -> link.connection().getStatus() == Connection.Status.CONNECTED);
    }
  }

  @Test
  void aThreadOfTheClientThatEndsIsNoticedAndReplaced() throws Exception {
    broker.start();
    try (NatsLink link = connect(broker.address(), null, LONG)) {
      Subscription inbox = link.connection().subscribe("inbox");
      Object writer = HiddenField.of(link.connection().getClass(), "writer").get(link.connection());

      HiddenField.of(writer.getClass(), "stopped")
          .<java.util.concurrent.Future<?>>get(writer)
          .cancel(true);

      await().atMost(LONG).until(() -> link.connection().getStatistics().getReconnects() == 1);
      await()
          .atMost(LONG)
          .until(
              () -> {
                link.connection().publish("inbox", new byte[1]);
                return inbox.nextMessage(100) != null;
              });
    }
  }

  @Test
  void onlyTheHostsOfAUrlAreDisguised() {
    assertThat(ServerNames.disguise("nats://a_b:p_w@my_host:4222,other_one"))
        .isEqualTo("nats://a_b:p_w@myx--underscore--xhost:4222,otherx--underscore--xone");
  }

  @Test
  void aCredentialsFileLogsInAndAnotherAccountsDoesNot(@TempDir Path folder) throws Exception {
    NKey operator = NKey.createOperator(null);
    NKey account = NKey.createAccount(null);
    String unlimited = "'subs': -1, 'data': -1, 'payload': -1";
    String settings =
        "operator: %s\nresolver: MEMORY\nresolver_preload: {%s: %s}\n"
            .formatted(
                token(operator, operator, "'type': 'operator'"),
                new String(account.getPublicKey()),
                token(
                    operator,
                    account,
                    "'type': 'account', 'limits': {'conn': -1, " + unlimited + "}"));
    login = List.of("-c", Files.writeString(folder.resolve("server.conf"), settings).toString());
    broker.start();
    NKey user = NKey.createUser(null);
    Path file = folder.resolve("station.creds");
    NatsSettings station =
        new NatsSettings(
            broker.address(),
            null,
            null,
            new NatsFiles(List.of(), null, null, file.toString()),
            "station",
            LONG,
            false);
    // As nsc writes it, but saved on Windows.
    String form =
        "-----BEGIN NATS USER JWT-----\r\n%s\r\n------END NATS USER JWT------\r\n\r\n-----BEGIN USER NKEY SEED-----\r\n%s\r\n------END USER NKEY SEED------\r\n";
    String seed = new String(user.getSeed());

    Files.writeString(
        file, form.formatted(token(account, user, "'type': 'user', " + unlimited), seed));
    try (NatsLink link = NatsLink.connect(station).orElseThrow()) {
      assertThat(link.connection().getStatus()).isEqualTo(Connection.Status.CONNECTED);
    }

    Files.writeString(
        file, form.formatted(token(NKey.createAccount(null), user, "'type': 'user'"), seed));
    assertThatThrownBy(() -> NatsLink.connect(station))
        .hasMessageContaining("rejected")
        .hasMessageNotContaining(seed);
  }

  private static String token(NKey issuer, NKey subject, String claims) throws Exception {
    Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
    String payload =
        "{'iss': '%s', 'sub': '%s', 'nats': {'version': 2, %s}}"
            .formatted(
                new String(issuer.getPublicKey()), new String(subject.getPublicKey()), claims);
    String signed =
        Stream.of("{'typ': 'JWT', 'alg': 'ed25519-nkey'}", payload)
            .map(json -> base64.encodeToString(json.replace('\'', '"').getBytes(UTF_8)))
            .collect(Collectors.joining("."));
    return signed + "." + base64.encodeToString(issuer.sign(signed.getBytes(UTF_8)));
  }
}
