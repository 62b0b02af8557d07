package dev.telestion.archives;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.publish.EarlierSignatures;
import dev.telestion.archives.publish.FileSigner;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.releases.ReleaseEvent;
import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.Zips;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Signatures that are added, bound to a URL, or outlive another, each checked against GnuPG. */
class KeyChangeTest {
  private static final byte[] FIRST = Zips.version("1");
  private static final Clock SIGNING_TIME =
      Clock.fixed(Instant.parse("2025-06-01T00:00:00Z"), ZoneOffset.UTC);

  @RegisterExtension final TestMachine machine = new TestMachine();
  private final GnuPg old = GnuPg.PUBLISHER;
  private final GnuPg successor = GnuPg.STRANGER;

  private byte[] sign(GnuPg key, List<String> urls) throws IOException {
    Path file = machine.write("app.zip", FIRST);
    return FileSigner.open(key.secretKey(), "key", SIGNING_TIME)
        .sign(file, new char[0], urls, EarlierSignatures.of(file));
  }

  private String gnuPgOn(byte[] signature) {
    return new String(
        GnuPg.gpg(
            FIRST,
            "--status-fd=1",
            "--verify",
            machine.write("checked.asc", signature).toString(),
            "-"),
        UTF_8);
  }

  @ParameterizedTest
  @CsvSource({"app.zip.asc, --armor, SHA512", "app.zip.sig, --no-armor, SHA256"})
  void anAppendedSignaturePassesBesideGnuPgs(String name, String form, String digest)
      throws IOException {
    machine.write(
        name, old.sign(FIRST, "20250310", form, "--digest-algo", digest, "--detach-sign"));

    byte[] both = sign(successor, List.of());

    assertThat(gnuPgOn(both))
        .contains("VALIDSIG " + old.fingerprint, "VALIDSIG " + successor.fingerprint);
    URI url = machine.host.publish(FIRST, both);
    assertThat(TestMachine.run(machine.trusting(old), url)).isEqualTo(FIRST);
    assertThat(TestMachine.run(machine.trusting(successor), url)).isEqualTo(FIRST);
  }

  @Test
  void nothingIsAppendedToTheSignatureOfOtherBytes() {
    machine.write("app.zip.asc", old.sign(Zips.version("0")));
    assertThatThrownBy(() -> sign(successor, List.of()))
        .hasMessageContaining("has changed since it was signed");
  }

  @Test
  void ourNotationShowsInGnuPgAndBindsOnlyRemoteArchives() throws IOException {
    String staging =
        UrlBinding.spell(
            "HTTP://me:pw@"
                + machine.host.url("/st%61ging.zip?token=1").toString().substring(7)
                + "::app");
    byte[] signature = sign(old, List.of(staging));
    for (String path : List.of("/staging.zip", "/Staging.zip", "/staging.zip.zip")) {
      machine.host.serve(path, FIRST);
      machine.host.serve(path + ".asc", signature);
    }

    assertThat(gnuPgOn(signature))
        .contains("NOTATION_NAME url@telestion.dev")
        .doesNotContain("me:pw", "token");
    assertThat(TestMachine.run(machine.trusting(old), machine.host.url("/staging.zip?other=2")))
        .isEqualTo(FIRST);
    TestMachine.assertRefused(
        machine.trusting(old), machine.host.url("/Staging.zip"), "only for " + staging);
    TestMachine.assertRefused(
        machine.trusting(old), machine.host.url("/staging.zip.zip"), "only for " + staging);
    machine.write("app.zip.asc", signature);
    assertThat(
            TestMachine.archives(machine.trusting(old))
                .verify(
                    new ArchiveLocation.Local(
                        machine.home.resolve("app.zip"), ArchiveLocation.Demand.NONE))
                .signer()
                .urls())
        .containsExactly(staging);
  }

  @ParameterizedTest
  @ValueSource(strings = {"url@telestion.dev=", "!url@telestion.dev="})
  void gnuPgsNotationBinds(String notation) {
    String elsewhere = notation + "https://example.org/app.zip";
    URI url =
        machine.host.publish(
            FIRST, old.sign(FIRST, "20250310", "--sig-notation", elsewhere, "--detach-sign"));
    TestMachine.assertRefused(machine.trusting(old), url, "only for https://example.org/app.zip");

    machine.host.publish(
        FIRST,
        old.sign(
            FIRST,
            "20250310",
            "--sig-notation",
            elsewhere,
            "--sig-notation",
            notation + url,
            "--detach-sign"));
    assertThat(TestMachine.run(machine.trusting(old), url)).isEqualTo(FIRST);
  }

  @Test
  void aKeptVersionPassesByAnySignatureThatWasAcceptedForIt() {
    URI url = machine.host.publish(FIRST, old.sign(FIRST));
    ArchiveLocation location = new ArchiveLocation.Remote(url, ArchiveLocation.Demand.NONE);
    try (Archive running = TestMachine.obtain(machine.trusting(old), url)) {
      TestMachine.record(running, ReleaseEvent.STARTED, ReleaseEvent.PROVEN);
      machine.host.publish(FIRST, successor.sign(FIRST));
      TestMachine.assertRefused(machine.trusting(old), url, "not trusted");
      assertThatThrownBy(() -> TestMachine.archives(machine.trusting(successor)).recheck(running))
          .isInstanceOf(RefusedException.class);

      TestMachine.obtain(machine.trusting(old, successor), url).close();
      byte[] second = Zips.version("2");
      machine.host.publish(second, successor.sign(second));
      TestMachine.run(machine.trusting(successor), url);

      TestMachine.archives(machine.trusting(successor)).recheck(running);
      for (GnuPg key : List.of(old, successor)) {
        try (Archive earlier =
            TestMachine.archives(machine.trusting(key))
                .obtain(
                    location,
                    ReleaseChoice.otherThan(Set.of(HashedFile.sha256Of(second)), "failed"))) {
          assertThat(earlier.sha256()).isEqualTo(running.sha256());
          assertThat(earlier.signer()).isEqualTo(key.fingerprint);
        }
      }
    }
  }

  @Test
  void theArchiveBesideAnotherIsHeldToItsSignerAndGetsItsQuery() {
    machine.host.publish(FIRST, old.sign(FIRST));
    machine.host.serve("/b%20c.zip", FIRST);
    machine.host.serve("/b%20c.zip.asc", successor.sign(FIRST));
    ArchiveLocation.Demand onlyOld =
        new ArchiveLocation.Demand(null, Fingerprint.parse(old.fingerprint).orElseThrow());
    Archives archives = TestMachine.archives(machine.trusting(old, successor));
    try (Archive stack =
        archives.obtain(
            new ArchiveLocation.Remote(machine.host.url("/app.zip?t=1"), onlyOld),
            TestMachine.PUBLISHED)) {
      Archive borrowed =
          new BorrowedArchive(
              "app",
              BorrowedArchive.originOf(stack),
              stack.sha256(),
              stack.classPath(),
              machine.home);
      for (Archive outer : List.of(stack, borrowed)) {
        ArchiveLocation beside = outer.beside("b c.zip", ArchiveLocation.Demand.NONE);
        assertThat(beside.recordedAs()).contains(machine.host.url("/b%20c.zip?t=1"));
        assertThatThrownBy(() -> archives.obtain(beside, TestMachine.PUBLISHED))
            .hasMessageContaining("asks for the signer");
      }
    }
  }
}
