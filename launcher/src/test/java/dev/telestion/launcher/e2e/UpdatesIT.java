package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.WebHost;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class UpdatesIT extends Lab {
  private WebHost host;

  @BeforeEach
  void trustThePublisher() {
    host = webHost(false);
    env.put("TELESTION_TRUST", write("publisher.asc", GnuPg.PUBLISHER.publicKey()).toString());
  }

  private String publish(byte[] archive) {
    return host.publish(archive, GnuPg.PUBLISHER.sign(archive)) + "::beacon";
  }

  private static byte[] script(String text) {
    return Classes.zip(
        Map.of(),
        Map.of("beacon.json", "{\"main\": \"exec:./run\"}", "run", "#!/bin/sh\n" + text + "\n"));
  }

  private static byte[] verticle(String start) {
    return Classes.zip(
        Classes.compile(
            "Main",
            "public class Main extends io.vertx.core.AbstractVerticle { public void start() throws Exception { "
                + start
                + " } }"),
        Map.of("beacon.json", "{\"main\": \"Main\"}"));
  }

  @Test
  void aReleaseThatDiesGoesBackAndARollbackHoldsUntilItIsRetried() {
    String id = publish(script("echo one; exec sleep 600"));
    Launch launch = run(id, "--trial", "1s", "--SERVICE_NAME", "s").says("passed its trial");
    publish(script("echo no such module; exit 1"));
    telestion("reload", "--wait").fails(1, "failed on trial", "no such module", "went back");
    assertThat(statusOf("s").getString("release")).isEqualTo("fallback");
    assertThat(telestion("status").succeeds().stdout()).contains("fallback", "The newer version");
    publish(script("echo three; exec sleep 600"));
    assertThat(telestion("reload", "--wait").succeeds().stdout()).contains("has passed its trial");
    telestion("rollback").succeeds();
    telestion("rollback").fails(1, "no earlier version");
    launch.stop();
    Launch again = run(id).says("] one").says("was rolled back");
    telestion("reload", "--retry").succeeds();
    again.says("] three");
  }

  @Test
  void aReleaseThatExitsTheLauncherIsPassedOverAtTheNextUnattendedStart() throws IOException {
    String id = publish(Classes.beaconZip("good"));
    run(id).says("Started").stop();
    publish(verticle("System.exit(3);"));
    assertThat(run(id, "--unattended").exitCode()).isEqualTo(1);
    host.close();
    Launch launch = run(id, "--unattended").says("No update");
    assertThat(launch.started().getString("release")).isEqualTo("good");
    assertThat(launch.stderr()).contains("launcher died");
  }

  @Test
  void anOptionalMemberComesUpWhenItsArchiveDoes() {
    Launch launch =
        run(stack(
                "'core': {'main': 'Beacon'}, 'extra': {'main': '"
                    + host.url("/app.zip")
                    + "::beacon', 'optional': true}"))
            .says("[core] Started");
    assertThat(statusOf("extra").getString("lastError")).contains("404");
    publish(Classes.beaconZip("late"));
    assertThat(launch.event("STARTED", 2).getString("release")).isEqualTo("late");
  }

  @Test
  void aRevokedKeyStopsAnUnattendedStation() {
    GnuPg key = new GnuPg();
    WebHost keys = webHost(false);
    env.put("TELESTION_TRUST", key.fingerprint);
    env.put("TELESTION_KEYSERVER", keys.url("/") + "%016X");
    keys.serve("/" + key.fingerprint.substring(24), key.publicKey());
    String id = host.publish(Classes.beaconZip("1"), key.sign(Classes.beaconZip("1"))) + "::beacon";
    run(id).says("Started").stop();
    key.revoke();
    keys.serve("/" + key.fingerprint.substring(24), key.publicKey());
    host.on("/app.zip", call -> call.head(404));
    assertThat(run(id, "--unattended").fails(17, "revoked").events("STOPPED")).hasSize(1);
  }

  @Test
  void anUnattendedStationWhoseOnlyVersionDoesNotStartFindsTheFix() {
    String id = publish(Classes.beaconZip("faulty"));
    run(id, "--unattended").fails(15, "no carrier");
    publish(Classes.beaconZip("fixed"));
    assertThat(run(id, "--unattended").started().getString("release")).isEqualTo("fixed");
  }

  @Test
  void aFailedTrustRemoveChangesNothing() {
    telestion("trust", "add", "publisher.asc").succeeds();
    telestion("trust", "remove", GnuPg.PUBLISHER.fingerprint, "F".repeat(40))
        .fails(14, "is not in");
    assertThat(telestion("trust", "list").succeeds().stdout())
        .contains(GnuPg.PUBLISHER.fingerprint);
    assertThat(
            telestion(
                    "trust",
                    "add",
                    write("cut.gpg", Arrays.copyOf(GnuPg.PUBLISHER.binaryKey(), 400)))
                .fails(14, "cut.gpg")
                .stderr())
        .doesNotContain("\tat ");
  }
}
