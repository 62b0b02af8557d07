package dev.telestion.archives.publish;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.Tool;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.archives.trust.KeyValidity;
import dev.telestion.archives.trust.Keyring;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.Signer;
import dev.telestion.archives.trust.Verifier;
import dev.telestion.common.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PublishingTest {
  private static final byte[] TEXT = "text".getBytes(UTF_8);
  private static final Clock CLOCK =
      Clock.fixed(Instant.parse("2025-06-01T00:00:00Z"), ZoneOffset.UTC);

  @TempDir Path folder;

  private Path write(String name, byte[] content) {
    return Tool.write(folder.resolve(name), content);
  }

  private byte[] pack(String source, String output) throws IOException {
    new Packer(folder.resolve(source), folder.resolve(output), new Exclusions(List.of())).write();
    return Files.readAllBytes(folder.resolve(output));
  }

  private void assertGnuPgAccepts(byte[] signature) {
    byte[] status =
        GnuPg.gpg(TEXT, "--status-fd=1", "--verify", write("data.asc", signature).toString(), "-");
    assertThat(new String(status, UTF_8)).contains("GOODSIG");
  }

  @ParameterizedTest
  @ValueSource(strings = {"rsa2048", "ed25519", "nistp384", "nistp521"})
  void gnuPgAcceptsWhatItsExportedKeySigns(String algorithm) throws IOException {
    FileSigner signer =
        FileSigner.open(write("key", new GnuPg(algorithm, "sign", "never").secretKey()), CLOCK);
    assertGnuPgAccepts(
        signer.sign(write("data", TEXT), new char[0], List.of(), EarlierSignatures.NONE));
  }

  @Test
  void aSubkeySignsWhileThePrimaryKeyStaysOffline() throws IOException {
    GnuPg key = new GnuPg().withSubkey("never");
    FileSigner signer =
        FileSigner.open(
            write("key", GnuPg.gpg(new byte[0], "--export-secret-subkeys", key.fingerprint)),
            CLOCK);
    assertThat(signer.fingerprint().hex()).isEqualTo(key.fingerprint);
    assertGnuPgAccepts(
        signer.sign(write("data", TEXT), new char[0], List.of(), EarlierSignatures.NONE));
  }

  @Test
  void aNewKeyWorksInBothDirectionsUnderItsPassphrase() throws Exception {
    KeyGenerator.NewKey key =
        new KeyGenerator(CLOCK)
            .generate("Zoë <zoe@example.org>", Duration.ZERO, "pässphrase".toCharArray());
    Path data = write("data", TEXT);
    FileSigner signer = FileSigner.open(write("key", key.secretKey().getBytes(UTF_8)), CLOCK);
    assertThat(signer.needsPassphrase()).isTrue();
    assertThatThrownBy(
            () -> signer.sign(data, "guess".toCharArray(), List.of(), EarlierSignatures.NONE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("passphrase is wrong");

    String passphrase = "--passphrase-file=" + write("passphrase", "pässphrase".getBytes(UTF_8));
    GnuPg.gpg(key.secretKey().getBytes(UTF_8), "--import");
    assertGnuPgAccepts(
        signer.sign(data, "pässphrase".toCharArray(), List.of(), EarlierSignatures.NONE));
    byte[] theirs =
        GnuPg.gpg(TEXT, passphrase, "--local-user", key.fingerprint().hex(), "--detach-sign");
    Signer found =
        new Verifier(Clock.systemUTC(), url -> true, content -> false)
            .verify(
                HashedFile.read(data),
                SignatureFile.parse(theirs),
                Keyring.parse(key.publicKey().getBytes(UTF_8)));
    assertThat(found.userId()).isEqualTo("Zoë <zoe@example.org>");
  }

  @Test
  void aNewKeysRevocationWorksOnlyOnceItIsArmed() throws IOException {
    KeyGenerator.NewKey key =
        new KeyGenerator(CLOCK).generate("Team", Duration.ofDays(1), new char[0]);
    String files = key.publicKey() + key.revocation();
    assertThat(Keyring.parse(files.getBytes(UTF_8)).certificates().get(0).validity())
        .isEqualTo(new KeyValidity(false, true, true, Instant.parse("2025-06-02T00:00:00Z")));
    byte[] armed = files.replace(":-----", "-----").getBytes(UTF_8);
    assertThat(Keyring.parse(armed).certificates().get(0).validity().revoked()).isTrue();
    GnuPg.gpg(armed, "--import");
    assertThat(
            new String(
                GnuPg.gpg(new byte[0], "--with-colons", "--list-keys", key.fingerprint().hex()),
                UTF_8))
        .contains("pub:r:");
  }

  @Test
  void signingRefusesAKeyThatLaunchersWouldRefuse() {
    assertThatThrownBy(
            () ->
                FileSigner.open(
                    write("key", new GnuPg("ed25519", "sign", "1d").secretKey()), CLOCK))
        .hasMessageContaining("expired");
    assertThatThrownBy(() -> FileSigner.open(write("key", GnuPg.PUBLISHER.publicKey()), CLOCK))
        .hasMessageContaining("no secret key");
  }

  @Test
  void packingDependsOnNamesContentsAndExecutableBitsAlone() throws IOException {
    List<String> names = List.of("A.class", "META-INF/MANIFEST.MF", "bin/tool");
    names.forEach(name -> write("one/" + name, TEXT));
    for (int i = names.size() - 1; i >= 0; i--) {
      Files.setLastModifiedTime(write("two/" + names.get(i), TEXT), FileTime.fromMillis(0));
    }
    Files.setPosixFilePermissions(
        folder.resolve("one/bin/tool"), PosixFilePermissions.fromString("rwx------"));
    Files.setPosixFilePermissions(
        folder.resolve("two/bin/tool"), PosixFilePermissions.fromString("rwxrwxr-x"));
    write("two/.git/HEAD", TEXT);
    write("two/app.zip", TEXT);
    write("two/app.zip.asc", TEXT);

    assertThat(pack("two", "two/app.zip")).isEqualTo(pack("one", "one.zip"));
    assertThat(new String(Tool.run(folder, "unzip -Z1 one.zip"), UTF_8).lines())
        .containsExactly("META-INF/", "META-INF/MANIFEST.MF", "A.class", "bin/", "bin/tool");
    Tool.run(folder, "unzip -q one.zip -d out");
    assertThat(folder.resolve("out/bin/tool")).isExecutable().hasContent("text");
    assertThat(Files.isExecutable(folder.resolve("out/A.class"))).isFalse();
  }

  @Test
  void packingRefusesASecretKeyAndALoop() throws IOException {
    write("one/key.asc", GnuPg.STRANGER.secretKey());
    assertThatThrownBy(() -> pack("one", "one.zip"))
        .hasMessageContaining("key.asc is a secret key");
    write("one/key.asc", GnuPg.gpg(GnuPg.STRANGER.secretKey(), "--dearmor"));
    assertThatThrownBy(() -> pack("one", "one.zip"))
        .hasMessageContaining("key.asc is a secret key");
    Files.createSymbolicLink(write("two/a", TEXT).resolveSibling("again"), Path.of("."));
    assertThatThrownBy(() -> pack("two", "two.zip")).hasMessageContaining("leads back into itself");
  }
}
