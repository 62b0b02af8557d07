package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClusterIT extends Lab {
  private static final Object[] CLUSTERED = {"-cluster", "-cluster-host", "127.0.0.1"};

  private void clusterXml(int port, int... members) {
    write(
        "cluster.xml",
        """
        <hazelcast xmlns="http://www.hazelcast.com/schema/config">
          <properties><property name="hazelcast.socket.bind.any">false</property></properties>
          <network>
            <port auto-increment="false">%d</port>
            <interfaces enabled="true"><interface>127.0.0.1</interface></interfaces>
            <join><tcp-ip enabled="true">%s</tcp-ip></join>
          </network>
        </hazelcast>
        """
            .formatted(
                port,
                IntStream.of(members)
                    .mapToObj(member -> "<member>127.0.0.1:" + member + "</member>")
                    .collect(Collectors.joining())));
  }

  @Test
  void twoLaunchersShareTheBusMapsAndLocksAndOneLeavesCleanly() throws IOException {
    write(
        "first.js",
        """
        vertx.sharedData().getClusterWideMap('pass').compose(map => map.put('next', {at: 17}))
          .onSuccess(() => vertx.eventBus().consumer('ping', message => message.reply({pong: message.body().n})).completionHandler(() => console.log('serving')));
        """);
    write(
        "second.js",
        """
        vertx.setPeriodic(100, () => vertx.eventBus().request('ping', {n: 1}, {timeout: 1000}, (reply, error) => {
          const outcome = error ? error.failureType() : 'pong ' + reply.body().pong;
          vertx.sharedData().getClusterWideMap('pass').compose(map => map.get('next')).onSuccess(next => console.log(outcome + ' at ' + next.at));
        }));
        vertx.sharedData().getLock('rotor').onSuccess(() => console.log('locked'));
        """);
    int port = freePort();
    clusterXml(port, port);
    Launch first = run("first.js", CLUSTERED).says("serving");
    clusterXml(freePort(), port);
    // On another Java, if the machine has one.
    Path own = Path.of(env.get("JAVA_HOME")).toRealPath();
    env.put(
        "JAVA_HOME",
        JavaVersionIT.javaHomes().stream()
            .filter(home -> !home.equals(own))
            .findFirst()
            .orElse(own)
            .toString());
    env.merge("JAVA_OPTS", " -Xshare:off", String::concat);
    Launch second =
        run("second.js", CLUSTERED).says("2 members").says("pong 1 at 17").says("locked");

    assertThat(first.stop().stderr()).doesNotContain("WARN", "ERROR");
    assertThat(second.says("NO_HANDLERS at 17").stop().stderr()).doesNotContain("ERROR", "WARNING");
  }

  @Test
  void aTakenPortExits11AndABadFile14() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      clusterXml(taken.getLocalPort(), taken.getLocalPort());
      run("service:hello", CLUSTERED)
          .fails(11, "Cannot join the cluster", String.valueOf(taken.getLocalPort()));
    }
    write("cluster.xml", "<hazelcast>\n<network>\n</hazelcast>");
    run("service:hello", CLUSTERED).fails(14, "cluster.xml:3:");
  }
}
