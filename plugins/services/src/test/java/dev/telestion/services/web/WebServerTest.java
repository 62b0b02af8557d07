package dev.telestion.services.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.services.StationTest;
import dev.telestion.testkit.LocalServer;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WebServerTest extends StationTest {
  @TempDir private Path folder;
  private final int port = LocalServer.freePort();

  private String get(String path, String accept) throws IOException {
    try (Socket socket = new Socket(LOOPBACK, port)) {
      socket
          .getOutputStream()
          .write(
              "GET %s HTTP/1.1\r\nHost: x\r\nAccept: %s\r\nConnection: close\r\n\r\n"
                  .formatted(path, accept)
                  .getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  @Test
  void routesGetTheIndexAndNothingHiddenOrOutsideIsServed() throws IOException {
    for (String name :
        List.of("site/index.html", "site/app.js", "site/.git/config", "site/.env", "secret.txt")) {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.writeString(folder.resolve(name), "content of " + name);
    }
    deploy("web", "root", folder.resolve("site").toString(), "port", port);

    assertThat(get("/app.js", "*/*")).contains("javascript").endsWith("site/app.js");
    assertThat(
            List.of(get("/", "*/*"), get("/flights/3", "*/*"), get("/flights/v1.2", "text/html")))
        .allMatch(page -> page.endsWith("site/index.html"));
    assertThat(get("/missing.js", "*/*")).startsWith("HTTP/1.1 404");
    for (String path :
        List.of(
            "/.git/config",
            "/.env",
            "/../secret.txt",
            "/%2e%2e/secret.txt",
            "/..%2fsecret.txt",
            "/..%5csecret.txt")) {
      assertThat(get(path, "*/*")).doesNotContain("content of");
    }
    Files.writeString(folder.resolve("site/app.js"), "a new and longer version of it");
    assertThat(get("/app.js", "*/*")).endsWith("a new and longer version of it");
  }

  @Test
  void aMissingFolderIsNamed() {
    assertThatThrownBy(() -> deploy("web", "root", "nowhere", "port", port))
        .hasMessageContaining("no folder nowhere");
  }
}
