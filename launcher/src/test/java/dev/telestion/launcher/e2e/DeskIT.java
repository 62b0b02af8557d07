package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.AttachingConnector;
import com.sun.jdi.request.EventRequest;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a developer does to a running service. */
class DeskIT extends Lab {
  private static final String TALKER =
      """
      public class Talker extends io.vertx.core.AbstractVerticle {
        public void start() {
          var log = org.slf4j.LoggerFactory.getLogger("talker");
          log.debug("detail");
          log.info("news");
          java.util.logging.Logger.getLogger("old").fine("fine print");
          System.out.println("STARTED " + new io.vertx.core.json.JsonObject().put("config", config()));
          vertx.eventBus().consumer("hand", order -> {
            Thread self = Thread.currentThread();
            self.getUncaughtExceptionHandler().uncaughtException(self, new IllegalStateException("handed over"));
            new Thread(() -> { throw new IllegalStateException("on its own thread"); }).start();
          });
          vertx.setPeriodic(100, timer -> step());
        }

        void step() {
          hashCode();
        }
      }
      """;

  @BeforeEach
  void placeTalker() {
    Classes.compile("Talker", TALKER).forEach(this::write);
  }

  @Test
  void eachMemberHasItsLogLevelInAnyProcess() {
    String members =
        "'a': {'main': 'Talker'}, 'b': {'main': 'Talker'}, 'c': {'main': 'Talker', 'process': true}, 'd': {'main': 'Talker', 'process': true}";
    Launch launch =
        run(
            stack(members),
            "--log-level=warn",
            "--log-level",
            "a=debug",
            "--log-level",
            "c=DEBUG",
            "--log-level",
            "e=info");
    launch.event("STARTED", 4);

    assertThat(launch.stop().stderr())
        .contains(
            "[a] detail",
            "[a] news",
            "[c] detail",
            "[a] fine print",
            "[c] fine print",
            "[b] Started",
            "names e, which is no member")
        .doesNotContain("[b] news", "[d] news");
  }

  @Test
  void theHabitsOfVertxRunGetANoteAndStillReachTheService() {
    Launch launch =
        run(
            "Talker",
            "--redeploy=src",
            "--log-level",
            "debug",
            "-Dvertx.options.workerPoolSize=1",
            "-Dvertx.deployment.options.worker=true");

    assertThat(launch.event("STARTED", 1).getJsonObject("config").getMap())
        .containsEntry("redeploy", "src")
        .containsEntry("log-level", "debug");
    assertThat(launch.stop().stderr())
        .contains("Use --watch", "Use --options", "Use \"options\" in the descriptor");
  }

  @Test
  void whatReachesAThreadsHandlerIsTheMembersError() {
    Launch launch = run(stack("'tasks': {'main': 'Talker'}")).says("Started");

    telestion("send", "hand", "now").succeeds();

    assertThat(launch.says("on its own thread").stderr())
        .containsOnlyOnce("has died")
        .contains("handed over");
    assertThat(statusOf("tasks").getInteger("errors")).isEqualTo(2);
  }

  @Test
  void aBreakpointOutlastsTheWatchThatEndsAStuckLoop() throws Exception {
    int port = freePort();
    env.put(
        "JAVA_OPTS",
        "-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=127.0.0.1:" + port);
    Classes.compile("Trouble", Classes.source("Trouble")).forEach(this::write);
    // A second agent on that port would end the member's JVM, and each command.
    Launch launch =
        run(stack(
                "'held': {'main': 'Talker'}, 'apart': {'main': 'Trouble', 'process': true, 'options': {'config': {'orders': 'apart'}}}"))
            .says("[apart] Started");
    AttachingConnector connector =
        Bootstrap.virtualMachineManager().attachingConnectors().stream()
            .filter(one -> one.name().endsWith("SocketAttach"))
            .findFirst()
            .orElseThrow();
    var arguments = connector.defaultArguments();
    arguments.get("hostname").setValue("127.0.0.1");
    arguments.get("port").setValue(String.valueOf(port));
    VirtualMachine debugged = connector.attach(arguments);
    var breakpoint =
        debugged
            .eventRequestManager()
            .createBreakpointRequest(
                debugged.classesByName("Talker").get(0).methodsByName("step").get(0).location());
    breakpoint.setSuspendPolicy(EventRequest.SUSPEND_EVENT_THREAD);
    breakpoint.enable();
    assertThat(debugged.eventQueue().remove(30_000)).isNotNull();

    telestion("send", "apart", "block").succeeds();
    await()
        .pollInterval(Duration.ofSeconds(1))
        .until(() -> statusOf("apart").getInteger("restarts") == 1);

    assertThat(statusOf("held").getMap())
        .containsEntry("state", "running")
        .containsEntry("restarts", 0);
    debugged.dispose();
    launch.stop();
  }
}
