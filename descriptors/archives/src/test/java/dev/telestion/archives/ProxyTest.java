package dev.telestion.archives;

import static dev.telestion.archives.testing.TestMachine.assertNotFetched;
import static dev.telestion.archives.testing.TestMachine.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.archives.testing.TestCa;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.WebHost;
import dev.telestion.archives.testing.Zips;
import dev.telestion.common.BadInputException;
import dev.telestion.common.FetchException;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Against Tinyproxy and MicroSocks, both of which want a login. */
class ProxyTest {
  private static final byte[] ZIP = Zips.version("1");
  private static final String STOCK = "vertx.httpServiceFactory.";

  @RegisterExtension final TestMachine station = new TestMachine();
  private Process proxy;
  private int port;

  @BeforeEach
  void findAPort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = socket.getLocalPort();
    }
  }

  @AfterEach
  void stopTheProxy() throws InterruptedException {
    if (proxy != null) {
      proxy.destroyForcibly().waitFor();
    }
  }

  private void start(String commandLine) throws IOException {
    proxy =
        new ProcessBuilder(commandLine.split(" "))
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    await()
        .ignoreExceptions()
        .untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
  }

  private ArchiveSettingsBuilder settings() {
    return station.settings().caCertificates(List.of(TestCa.CERTIFICATE));
  }

  @Test
  void anHttpProxyCarriesBothSchemes() throws IOException {
    start(
        "tinyproxy -d -c "
            + station.write(
                "proxy.conf",
                ("Listen 127.0.0.1\nPort " + port + "\nBasicAuth ops hunter2\n").getBytes(UTF_8)));
    WebHost secure = station.newHost(true);
    URI url = secure.publish(ZIP, null);
    station.environment.put("HTTPS_PROXY", "127.0.0.1:" + port);
    assertNotFetched(settings(), url, "proxy", "407");
    assertThat(run(settings().proxy("http://ops:hunter%32@127.0.0.1:" + port), url)).isEqualTo(ZIP);
    assertThat(secure.calls).noneMatch(call -> call.headers.containsKey("Proxy-Authorization"));

    station.environment.put("http_proxy", "http://ops:hunter2@127.0.0.1:" + port + "/");
    assertThat(run(settings(), station.host.publish(ZIP, null))).isEqualTo(ZIP);
    assertThat(station.host.calls).allMatch(call -> call.headers.get("Via").contains("tinyproxy"));
  }

  @Test
  void aSocksProxyComesFromTheClientOptionsOrTheFlag() throws IOException {
    start("microsocks -i 127.0.0.1 -p " + port + " -u ops -P hunter2");
    URI url = station.newHost(true).publish(ZIP, null);
    assertThatThrownBy(() -> run(settings().proxy("socks5://ops:hunter3@127.0.0.1:" + port), url))
        .isInstanceOf(FetchException.class)
        .hasMessageContaining("login")
        .hasMessageNotContaining("hunter3");
    JsonObject options =
        JsonObject.of(
            "type",
            "SOCKS5",
            "host",
            "127.0.0.1",
            "port",
            port,
            "username",
            "ops",
            "password",
            "hunter2");
    station.properties.put(
        STOCK + "httpClientOptions", JsonObject.of("proxyOptions", options).encode());
    assertThat(run(settings(), url)).isEqualTo(ZIP);
    stopQuietly();
    assertNotFetched(
        settings(), station.host.publish(ZIP, null), "through the proxy 127.0.0.1:" + port);
  }

  private void stopQuietly() {
    proxy.destroyForcibly().onExit().join();
  }

  @Test
  void theStockPropertiesNameAProxy() {
    WebHost standIn = station.newHost(false);
    URI url = standIn.serve(station.host.url("/app.zip").toString(), ZIP);
    station.properties.put(STOCK + "proxyHost", "127.0.0.1");
    station.properties.put(STOCK + "proxyPort", "" + standIn.url("/").getPort());
    assertThat(run(settings(), url)).isEqualTo(ZIP);
    assertThat(station.host.calls).isEmpty();
  }

  @Test
  void noProxyExemptsAHostAndABadProxyIsNamedWithoutItsPassword() {
    URI url = station.host.publish(ZIP, null);
    station.environment.put("http_proxy", "ftp://ops:hunter2@127.0.0.1:" + port);
    assertThatThrownBy(() -> run(settings(), url))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("http_proxy")
        .hasMessageNotContaining("hunter2");
    station.environment.put("no_proxy", "example.org, 127.0.0.1");
    assertThat(run(settings(), url)).isEqualTo(ZIP);
  }
}
