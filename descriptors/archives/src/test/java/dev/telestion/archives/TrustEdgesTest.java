package dev.telestion.archives;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.GnuPg.STRANGER;
import static dev.telestion.archives.testing.TestMachine.assertRefused;
import static dev.telestion.archives.testing.TestMachine.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.Zips;
import dev.telestion.archives.trust.Certificate;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.TrustStore;
import io.vertx.core.Vertx;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TrustEdgesTest {
  private static final byte[] ONE = Zips.version("1");
  private static final byte[] TWO = Zips.version("2");

  @RegisterExtension final TestMachine station = new TestMachine();

  private static byte[] packet(int tag, int... body) {
    ByteArrayOutputStream packet = new ByteArrayOutputStream();
    packet.write(0xC0 | tag);
    packet.write(body.length + 32);
    IntStream.of(body).forEach(packet::write);
    packet.writeBytes(new byte[32]);
    return packet.toByteArray();
  }

  private static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Stream.of(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  private static List<byte[]> unknownPackets() {
    return List.of(
        packet(2, 4, 0x18, 99, 8),
        packet(2, 9, 0, 1, 8),
        packet(14, 4, 0, 0, 0, 1, 99),
        packet(14, 7),
        packet(45, 1),
        packet(6, 4, 0, 0, 0, 1, 99));
  }

  @Test
  void aRemovedKeyCountsInNoRoleUntilItIsAddedAgain() throws IOException {
    TrustStore store = station.settings().build().trust().userStore();
    List<Certificate> key = Keyring.parse(PUBLISHER.publicKey()).certificates();
    station.announce(PUBLISHER);
    store.add(key, Set.of());
    URI url = station.host.publish(ONE, PUBLISHER.sign(ONE));
    run(station.settings(), url);
    store.remove(Set.of(new Fingerprint(PUBLISHER.fingerprint)));
    assertRefused(station.settings(), url, "trust remove");
    assertRefused(station.settings().offline(true), url, "trust remove");
    assertRefused(station.trusting(PUBLISHER), url, "trust remove");
    assertRefused(
        station.settings(),
        station.newHost(false).publish(TWO, PUBLISHER.sign(TWO)),
        "trust remove");
    store.add(key, Set.of());
    assertThat(run(station.settings(), url)).isEqualTo(ONE);
  }

  @Test
  void aRevocationIsSeenWhileTheHostIsDownWhateverUnknownPacketsComeWithIt() {
    GnuPg key = new GnuPg();
    station.announce(key);
    ArchiveSettingsBuilder settings =
        station.settings().trust(List.of(new Fingerprint(key.fingerprint)));
    URI url = station.host.publish(ONE, key.sign(ONE));
    run(settings, url);
    key.revoke();
    station.keyServer.serve(
        "/" + key.fingerprint.substring(24),
        join(key.binaryKey(), join(unknownPackets().toArray(byte[][]::new))));
    Stream.of("/app.zip", "/app.zip.asc")
        .forEach(path -> station.host.on(path, call -> call.head(503)));
    assertRefused(settings, url, "revoked");
  }

  @Test
  void anUnknownPacketSpoilsNoSignatureBesideIt() {
    byte[] good = PUBLISHER.sign(ONE, "20250310", "--detach-sign");
    for (byte[] unknown : List.of(packet(2, 4, 0, 99, 8), packet(2, 9, 0, 1, 8))) {
      for (byte[] file :
          List.of(join(good, unknown), join(unknown, good), join(good, packet(45, 1)))) {
        assertThat(run(station.trusting(PUBLISHER), station.host.publish(ONE, file)))
            .isEqualTo(ONE);
      }
    }
  }

  @Test
  void aDemandedSignerNarrowsTrustAndAddsNone() {
    ArchiveLocation location =
        new ArchiveLocation.Remote(
            station.host.publish(ONE, PUBLISHER.sign(ONE)),
            new ArchiveLocation.Demand(null, new Fingerprint(PUBLISHER.fingerprint)));
    Function<ArchiveSettingsBuilder, byte[]> obtain =
        settings -> run(TestMachine.archives(settings).obtain(location, TestMachine.PUBLISHED));
    assertThatThrownBy(() -> obtain.apply(station.trusting(STRANGER)))
        .hasMessageContaining("not trusted");
    assertThat(obtain.apply(station.trusting(PUBLISHER, STRANGER))).isEqualTo(ONE);
    station.host.publish(TWO, STRANGER.sign(TWO));
    assertThatThrownBy(() -> obtain.apply(station.trusting(PUBLISHER, STRANGER)))
        .hasMessageContainingAll(STRANGER.fingerprint, "asks for the signer");
    station.host.publish(TWO, null);
    assertThatThrownBy(() -> obtain.apply(station.settings()))
        .hasMessageContainingAll("no signature", "asks for the signer");
  }

  @Test
  void onlyACopyThatHasPassedBeforeMayBeDatedAheadOfTheClock() {
    URI url = station.host.publish(ONE, PUBLISHER.sign(ONE));
    run(station.trusting(PUBLISHER), url);
    Vertx vertx = Vertx.vertx();
    Archives reset =
        new Archives(
            station.trusting(PUBLISHER).build(),
            List.of(),
            () -> vertx,
            Clock.fixed(Instant.EPOCH, ZoneOffset.UTC));
    ArchiveLocation location = new ArchiveLocation.Remote(url, ArchiveLocation.Demand.NONE);
    assertThat(run(reset.obtain(location, TestMachine.PUBLISHED))).isEqualTo(ONE);
    station.host.publish(TWO, PUBLISHER.sign(TWO));
    assertThatThrownBy(() -> reset.obtain(location, TestMachine.PUBLISHED))
        .hasMessageContaining("clock");
    vertx.close();
  }
}
