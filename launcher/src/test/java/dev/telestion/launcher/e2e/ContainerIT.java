package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.telestion.common.Folders;
import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs the manual's image in namespaces like a container's, since that needs no engine. */
class ContainerIT extends HttpLab {
  private static final String STATION =
      """
      'recorder': {'main': 'service:telestion.recorder'},
      'radio': {'main': 'service:telestion.simulator', 'after': ['recorder']},
      'untidy': {'main': 'exec:sh', 'args': ['-c', '(sleep 0 & echo $! > orphan); exec sleep 600']}
      """;

  @Test
  void theStationServesClearsOrphansAndKeepsItsDataAcrossAKill() throws IOException {
    stack(STATION);
    Launch first = startContainer();
    await().until(() -> get("/readyz").statusCode() == 200);
    await().until(() -> dir.resolve("orphan").toFile().length() > 0);
    Path processes = Path.of("/proc/" + initOf(first).pid() + "/root/proc");
    assertThat(processes.resolve("1/comm")).hasContent("tini");
    Path orphan = processes.resolve(Files.readString(dir.resolve("orphan")).strip());
    await().until(() -> !Files.exists(orphan));
    await().until(() -> Folders.size(dir.resolve("volume/recordings")) > 500);
    initOf(first).destroyForcibly();
    first.exitCode();

    // The launcher now has the same process id as the one that was killed.
    Launch second = startContainer();
    await().until(() -> get("/readyz").statusCode() == 200);
    initOf(second).destroy();
    second.succeeds();
    assertThat(telestion("history", "--DATA_DIR", "volume").succeeds().stdout())
        .contains("interrupted");
    assertThat(telestion("export", "volume").succeeds().stdout()).contains(",tm,");
  }

  private Launch startContainer() throws IOException {
    String page = Files.readString(Path.of("../docs/containers.md"));
    List<Object> line =
        new ArrayList<>(List.of("unshare", "-rpf", "--mount-proc", "--kill-child", "env"));
    line.add("PATH=" + command.getParent() + ":" + env.get("PATH"));
    for (String variable : instruction(page, "ENV").split(" ", -1)) {
      line.add(variable.replace("/data", dir.resolve("volume").toString()));
    }
    for (Object word : new JsonArray(instruction(page, "ENTRYPOINT"))) {
      line.add(word.toString().replace("0.0.0.0:8080", "0"));
    }
    Launch launch = spawn(line.toArray()).says("[radio] Started");
    base = URI.create(launch.stderr().replaceFirst("(?s).*page is at (\\S+).*", "$1"));
    return launch;
  }

  private static String instruction(String page, String name) {
    return page.replaceFirst("(?s).*\n" + name + " ([^\n]*).*", "$1");
  }

  private static ProcessHandle initOf(Launch container) {
    return container.process.children().findFirst().orElseThrow();
  }
}
