package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.telestion.resolver.model.Readiness;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessFamilyTest {
  @TempDir private Path dir;

  @Test
  void aDaemonThatHasLeftItsSessionIsStillAMemberAndEndsWithTheFamily() throws Exception {
    ProcessFamily family =
        new ProcessFamily(
            Map.of("XDG_RUNTIME_DIR", dir.toString()), "MARK", "file", StopSignal.TERM);
    ProcessBuilder builder =
        new ProcessBuilder("sh", "-c", "setsid sleep 600 >/dev/null & echo $!");
    builder.environment().put("MARK", family.folder().resolve("file").toString());
    Process parent = family.start(builder);
    long daemon = Long.parseLong(parent.inputReader(UTF_8).readLine());
    parent.waitFor();
    await()
        .untilAsserted(
            () ->
                assertThat(family.members())
                    .extracting(ProcessHandle::pid)
                    .containsExactly(daemon));

    family.close();

    assertThat(family.awaitEnd(Duration.ofSeconds(30))).isEmpty();
    assertThat(family.folder()).doesNotExist();
  }

  @Test
  void aPortThatAnotherProcessHoldsDoesNotMakeAProgramReady() throws Exception {
    try (ServerSocket foreign = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        ProcessFamily family = new ProcessFamily(Map.of(), "MARK", "file", StopSignal.TERM)) {
      family.start(new ProcessBuilder("sleep", "600"));
      ReadinessProbe probe =
          new ReadinessProbe(
              List.of(new Readiness.Tcp("localhost", foreign.getLocalPort())),
              family,
              null,
              () -> true);

      assertThatThrownBy(probe::require)
          .hasMessageContaining(String.valueOf(foreign.getLocalPort()));
    }
  }
}
