package dev.telestion.launcher.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.bus.BusCounts;
import dev.telestion.common.Folders;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.supervisor.FakeStation;
import dev.telestion.launcher.supervisor.Supervisor;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ControlServerTest {
  @TempDir Path dir;
  private Supervisor supervisor;
  private final Redactor redactor = new Redactor();

  @BeforeEach
  void supervise() {
    supervisor = FakeStation.onItsOwnThread(FakeStation.member("a1"));
  }

  private ControlServer open(Path socket) {
    ControlServer server = new ControlServer(socket, new SocketPlaces(Map.of()), redactor);
    server.open(supervisor, null, new BusCounts(address -> address));
    return server;
  }

  @Test
  void commandsAreAnsweredAndMistakesMasked() throws IOException {
    redactor.learn(List.of("hunter2"));
    Path socket = dir.resolve("new/socket");
    try (ControlServer server = open(socket)) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
          .isEqualTo("rw-------");
      ControlClient client = ControlClient.at(socket).orElseThrow();
      assertThat(client.name()).isEqualTo("station");
      assertThat(client.command(Map.of("command", "restart", "service", "a")))
          .isEqualTo("a has restarted.");
      assertThatThrownBy(() -> client.command(Map.of("command", "stop", "service", "hunter2")))
          .hasMessageContaining("no service \"***\"");
      assertThatThrownBy(() -> client.command(Map.of("command", "launch")))
          .hasMessageContaining("no command");
    }
    assertThat(ControlClient.at(socket)).isEmpty();
  }

  @Test
  void onlyAStaleSocketIsTakenOver() throws IOException {
    Path socket = dir.resolve("socket");
    ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(socket))
        .close();
    try (ControlServer server = open(socket)) {
      assertThatThrownBy(() -> open(socket)).hasMessageContaining("another launcher");
    }
    Files.writeString(socket, "notes");
    assertThatThrownBy(() -> open(socket)).hasMessageContaining("not a socket");
    assertThat(socket).hasContent("notes");
  }

  @Test
  void aSocketThatWasSweptAwayComesBack() throws IOException {
    Path socket = dir.resolve("swept/socket");
    try (ControlServer server = open(socket)) {
      Folders.delete(socket.getParent());

      Awaitility.await().until(() -> ControlClient.at(socket).isPresent());
    }
  }

  @Test
  void garbageCostsOnlyItsOwnConnection() throws IOException {
    Path socket = dir.resolve("socket");
    try (ControlServer server = open(socket);
        SocketChannel raw = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      raw.write(ByteBuffer.wrap(new byte[] {'{', 0, -1}));
      assertThat(ControlClient.at(socket)).isPresent();
    }
  }
}
