package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What an operator types during a pass, against programs on the bus. */
class OperatorIT extends HttpLab {
  private static final String ECHO =
      "'echo': {'main': 'exec:cat', 'stdin': {'address': 'up', 'framing': 'hex'}, 'stdout': {'address': 'down', 'framing': 'hex'}}";

  @Test
  void whatIsSentComesBackThroughAProgramAndStaysText() {
    run(stack(ECHO)).says("[echo] Started");
    Launch tail = telestion("tail", "down");
    tail.until(
        "the first message",
        () ->
            telestion("send", "up", "Andøya").exitCode() == 0 && tail.output().contains("Andøya"));

    telestion("send", "up", "--hex", "00ff1b").succeeds();
    telestion("send", "up", "a\u001b[2Jb").succeeds();
    telestion("send", "up", "--file", write("command", "last")).succeeds();

    assertThat(tail.says("last").stdout().replace(" ", ""))
        .contains("00ff1b")
        .doesNotContain("\u001b");
    telestion("send", "nowhere", "x").fails(1, "nowhere");
    telestion("send", "up", "--hex", "0g").fails(2, "hex");
  }

  @Test
  void logsKeepAndFollowAMembersLinesWithoutSecretsOrColours() {
    write(
        "talk.py",
        """
        import os, sys
        print("\\033[31mtoken", os.environ["API_TOKEN"], "in", os.environ["DATA_DIR"], "\\033[0m")
        print("ready> ", end="")
        for line in sys.stdin:
            print("heard", line.strip())
        """);
    String talker =
        "'talk': {'main': 'exec:python3', 'args': ['talk.py'], 'stdin': 'say', 'ready': {'log': 'ready>'}}";
    run(stack(talker + ", " + ECHO), "--API_TOKEN=hunter2").says("[talk] Started");

    assertThat(telestion("logs", "talk").succeeds().stdout())
        .contains("token *** in " + dir.resolve("data"))
        .doesNotContain("\u001b", "[echo]");
    Launch following = telestion("logs", "talk", "-f").says("token");
    telestion("send", "say", "hello").succeeds();
    following.says("heard hello");
    assertThat(telestion("logs", "tlak").exitCode()).isNotZero();
    assertThat(telestion("status", "talk").succeeds().stdout()).contains("running");

    write("talk.py", "input('edited, ready> ')");
    assertThat(telestion("reload").succeeds().stdout()).contains("talk");
    following.says("edited");
  }

  @Test
  void aProgramsHealthCheckFailsWhenItsPortCloses() {
    int port = freePort();
    write(
        "serve.py",
        """
        import socket, sys
        server = socket.create_server(("127.0.0.1", %d))
        input()
        server.close()
        sys.stdin.read()
        """
            .formatted(port));
    Launch launch =
        run(stack(
                "'server': {'main': 'exec:python3', 'args': ['serve.py'], 'stdin': 'close', 'ready': {'tcp': %1$d}, 'health': {'tcp': %1$d}}"
                    .formatted(port)))
            .says("[server] Started");

    telestion("send", "close", "now").succeeds();

    launch.says("health");
    await().until(() -> statusOf("server").getInteger("restarts") == 1);
  }

  @Test
  void aMisspelledKeyDoesNotPassTheCheckAndListShowsTheRightOne() {
    String station =
        stack(
            "'link': {'main': 'service:telestion.tcp', 'options': {'config': {'port': 1, 'frameing': 'kiss'}}}");

    assertThat(telestion("check", station, "--dev").says("frameing").says("framing").exitCode())
        .isNotZero();
    assertThat(telestion("list", "telestion.tcp").succeeds().stdout())
        .containsPattern("framing.*kiss");
  }

  @Test
  void statusFindsAStationThatCronStartedEvenAfterItsSocketWasSweptAway() {
    Launch launch = run(stack(ECHO)).says("[echo] Started");

    spawn("find", dir.resolve("run"), "-type", "s", "-delete").succeeds();

    launch.until("an answer", () -> telestion("status").exitCode() == 0);
  }

  @Test
  void aStackServesThePagesInItsArchive() {
    int port = freePort();
    write(
        "site.zip",
        Classes.zip(
            Map.of(),
            Map.of(
                "www/index.html",
                "dashboard",
                "site.json",
                "{'services': {'web': {'main': 'service:telestion.web', 'options': {'config': {'root': 'www', 'port': %d}}}}}"
                    .formatted(port)
                    .replace('\'', '"'))));
    run("site.zip::site").says("[web] Started");
    base = URI.create("http://127.0.0.1:" + port);

    assertThat(get("/flights/7").body()).isEqualTo("dashboard");
    assertThat(get("/site.json").statusCode()).isEqualTo(404);
  }

  @Test
  void thePythonTemplateRunsSignedAndItsValuesAreExported() throws IOException {
    telestion("new", "aurora", "--template", "python").succeeds();
    telestion("keygen").succeeds();
    telestion("pack", "aurora", "-o", "aurora.zip").succeeds();
    telestion("sign", "aurora.zip", "--key", "publisher.secret.asc").succeeds();
    Launch launch = run("aurora.zip::station", "--trust", "publisher.public.asc");
    launch.says("[radio] Started");

    JsonObject message = telestion("tail", "values", "--count", 1, "--json").json();
    launch.stop();

    assertThat(message.encode()).contains("altitude_km");
    telestion("export", "data", "--address", "values", "-o", "flight.csv").succeeds();
    assertThat(Files.readAllLines(dir.resolve("flight.csv")))
        .hasSizeGreaterThan(1)
        .startsWith("time,address,phase,altitude_km,velocity");
  }
}
