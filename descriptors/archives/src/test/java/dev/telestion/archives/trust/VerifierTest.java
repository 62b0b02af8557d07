package dev.telestion.archives.trust;

import static dev.telestion.archives.testing.GnuPg.PUBLISHER;
import static dev.telestion.archives.testing.GnuPg.STRANGER;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.publish.EarlierSignatures;
import dev.telestion.archives.publish.FileSigner;
import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.trust.SignatureRejection.Reason;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.bcpg.BCPGOutputStream;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.bcpg.UserIDPacket;
import org.bouncycastle.bcpg.sig.KeyFlags;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPSecretKey;
import org.bouncycastle.openpgp.PGPSecretKeyRing;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureGenerator;
import org.bouncycastle.openpgp.PGPSignatureSubpacketGenerator;
import org.bouncycastle.openpgp.api.KeyPairGeneratorCallback;
import org.bouncycastle.openpgp.api.OpenPGPApi;
import org.bouncycastle.openpgp.api.OpenPGPKey;
import org.bouncycastle.openpgp.api.bc.BcOpenPGPApi;
import org.bouncycastle.openpgp.bc.BcPGPPublicKeyRing;
import org.bouncycastle.openpgp.operator.PGPKeyPairGenerator;
import org.bouncycastle.openpgp.operator.bc.BcPGPContentSignerBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class VerifierTest {
  private static final byte[] DATA = "telemetry\n".getBytes(UTF_8);

  @TempDir Path folder;

  private Signer verify(byte[] signature, byte[]... keys) throws Exception {
    List<Keyring> keyrings = new ArrayList<>();
    for (byte[] key : keys) {
      keyrings.add(Keyring.parse(key));
    }
    HashedFile content = HashedFile.read(Files.write(folder.resolve("data"), DATA));
    return new Verifier(TestMachine.CLOCK, url -> true, any -> false)
        .verify(content, SignatureFile.parse(signature), Keyring.merge(keyrings));
  }

  private void assertRejected(Reason reason, String words, byte[] signature, byte[]... keys) {
    assertThatThrownBy(() -> verify(signature, keys))
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(
            SignatureRejection.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }

  private static byte[] join(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"ed25519", "nistp256", "nistp384", "nistp521", "brainpoolP256r1", "secp256k1"})
  void acceptsGnuPgsCurvesForTheSignedBytesAlone(String curve) throws Exception {
    GnuPg key = new GnuPg(curve, "sign", "never");
    Signer signer = verify(key.sign(DATA), key.publicKey());
    assertThat(signer.fingerprint().hex()).isEqualTo(key.fingerprint);
    assertThat(signer.userId()).startsWith("Publisher ");
    assertThat(signer.signedAt()).isEqualTo("2025-03-10T10:00:00Z");
    assertRejected(Reason.CHANGED_BYTES, key.fingerprint, key.sign(new byte[1]), key.publicKey());
  }

  @ParameterizedTest
  @ValueSource(strings = {"SHA224", "SHA256", "SHA384", "SHA512"})
  void acceptsBinaryRsaSignaturesWithEveryStrongHash(String hash) throws Exception {
    byte[] signature = PUBLISHER.sign(DATA, "20250310", "--digest-algo", hash, "--detach-sign");
    assertThat(verify(signature, PUBLISHER.binaryKey()).fingerprint().hex())
        .isEqualTo(PUBLISHER.fingerprint);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void acceptsAVersion6KeyWithItsSubkey(boolean rsa) throws Exception {
    OpenPGPApi api = new BcOpenPGPApi();
    OpenPGPKey key =
        api.generateKey(6, Date.from(Instant.parse("2025-01-01T00:00:00Z")))
            .withPrimaryKey(PGPKeyPairGenerator::generateEd448KeyPair)
            .addSigningSubkey(
                rsa
                    ? (KeyPairGeneratorCallback) pairs -> pairs.generateRsaKeyPair(2048)
                    : PGPKeyPairGenerator::generateEd25519KeyPair)
            .build();
    FileSigner signer =
        FileSigner.open(Files.write(folder.resolve("key"), key.getEncoded()), Clock.systemUTC());
    Path signed = Files.write(folder.resolve("signed"), DATA);
    byte[] theirs =
        api.createDetachedSignature()
            .addSigningKey(key)
            .sign(new ByteArrayInputStream(DATA))
            .get(0)
            .getEncoded();
    Keyring keys = Keyring.parse(key.toCertificate().getEncoded());
    Verifier verifier = new Verifier(Clock.systemUTC(), url -> true, content -> false);
    for (byte[] signature :
        List.of(theirs, signer.sign(signed, new char[0], List.of(), EarlierSignatures.NONE))) {
      assertThat(
              verifier
                  .verify(HashedFile.read(signed), SignatureFile.parse(signature), keys)
                  .fingerprint())
          .isEqualTo(Fingerprint.of(key.getFingerprint()));
      assertThatThrownBy(
              () ->
                  verifier.verify(
                      HashedFile.read(folder.resolve("key")), SignatureFile.parse(signature), keys))
          .hasMessageContaining("does not match");
    }
    assertThat(Fingerprint.of(key.getFingerprint()).keyId())
        .isEqualTo(key.getKeyIdentifier().getKeyId());
  }

  @Test
  void namesThePrimaryKeyWhenASubkeySigned() throws Exception {
    GnuPg key = new GnuPg("ed25519", "cert", "never").withSubkey("never");
    assertThat(verify(key.sign(DATA), key.publicKey()).fingerprint().hex())
        .isEqualTo(key.fingerprint);
  }

  @Test
  void refusesASubkeyThatWasAttachedToAnotherKey() throws Exception {
    GnuPg other = new GnuPg("ed25519", "cert", "never").withSubkey("never");
    List<PGPPublicKey> parts = new ArrayList<>();
    new BcPGPPublicKeyRing(other.binaryKey()).forEach(parts::add);
    assertRejected(
        Reason.NOT_A_SIGNING_KEY,
        "not bound",
        other.sign(DATA),
        join(PUBLISHER.binaryKey(), parts.get(1).getEncoded()));
  }

  @Test
  void refusesASubkeyThatHasNotAgreedToItsBinding() throws Exception {
    GnuPg victim = new GnuPg("ed25519", "cert", "never").withSubkey("never");
    List<PGPPublicKey> parts = new ArrayList<>();
    new BcPGPPublicKeyRing(victim.binaryKey()).forEach(parts::add);
    PGPSecretKey claimant =
        ((PGPSecretKeyRing) Packets.parse(STRANGER.secretKey()).get(0)).getSecretKey();
    for (boolean flagged : new boolean[] {true, false}) {
      PGPSignatureGenerator binder =
          new PGPSignatureGenerator(
              new BcPGPContentSignerBuilder(
                  claimant.getPublicKey().getAlgorithm(), HashAlgorithmTags.SHA256),
              claimant.getPublicKey());
      binder.init(PGPSignature.SUBKEY_BINDING, claimant.extractPrivateKey(null));
      PGPSignatureSubpacketGenerator hashed = new PGPSignatureSubpacketGenerator();
      if (flagged) {
        hashed.setKeyFlags(false, KeyFlags.SIGN_DATA);
      }
      binder.setHashedSubpackets(hashed.generate());
      byte[] claim =
          join(
              parts.get(1).getPublicKeyPacket().getEncoded(),
              binder.generateCertification(claimant.getPublicKey(), parts.get(1)).getEncoded());
      assertRejected(
          Reason.NOT_A_SIGNING_KEY,
          flagged ? "not bound" : "not meant for signing",
          victim.sign(DATA),
          join(STRANGER.binaryKey(), claim));
    }
  }

  @Test
  void acceptsAKeyWithoutUserIdsButNotOneWhoseSelfSignatureIsBroken() throws Exception {
    byte[] key = PUBLISHER.binaryKey();
    byte[] bare = new BcPGPPublicKeyRing(key).getPublicKey().getPublicKeyPacket().getEncoded();
    assertThat(verify(PUBLISHER.sign(DATA), bare)).hasToString(PUBLISHER.fingerprint);
    key[key.length - 1] ^= 1;
    assertRejected(Reason.NOT_A_SIGNING_KEY, "not bound", PUBLISHER.sign(DATA), key);
  }

  @ParameterizedTest
  @CsvSource({"20200101, true", "20250101, false"})
  void aSelfSignatureInSha1CountsOnlyIfItIsOld(String day, boolean bound) throws Exception {
    GnuPg.on(
        day,
        "--cert-digest-algo",
        "SHA1",
        "--quick-gen-key",
        "Of " + day,
        "rsa2048",
        "sign",
        "never");
    assertThat(
            Keyring.parse(GnuPg.on(day, "--export", "=Of " + day))
                .certificates()
                .get(0)
                .validity()
                .bound())
        .isEqualTo(bound);
  }

  @Test
  void refusesAKeyWhoseOwnerHasWithdrawnItFromSigning() {
    GnuPg key = new GnuPg();
    byte[] signature = key.sign(DATA);
    key.edit("20250401", "change-usage", "S", "Q");
    assertRejected(Reason.NOT_A_SIGNING_KEY, "not meant for signing", signature, key.publicKey());
  }

  @Test
  void oneGoodSignatureAmongSeveralIsEnough() throws Exception {
    byte[] several =
        join(join(STRANGER.sign(DATA), PUBLISHER.sign(new byte[1])), PUBLISHER.sign(DATA));
    assertThat(verify(several, PUBLISHER.publicKey()).fingerprint().hex())
        .isEqualTo(PUBLISHER.fingerprint);
    assertRejected(
        Reason.CHANGED_BYTES,
        "changed",
        join(STRANGER.sign(DATA), PUBLISHER.sign(new byte[1])),
        PUBLISHER.publicKey());
  }

  @Test
  void namesAnUnknownSigner() {
    assertRejected(
        Reason.UNKNOWN_SIGNER, STRANGER.fingerprint, STRANGER.sign(DATA), PUBLISHER.publicKey());
  }

  @Test
  void aRevocationInAnyCopyOrOnItsOwnRefusesTheKey() {
    GnuPg key = new GnuPg().withSubkey("never");
    byte[] signature = key.sign(DATA);
    byte[] before = key.publicKey();
    key.revoke();
    assertRejected(Reason.REVOKED, "revoked", signature, key.publicKey(), before);
    assertRejected(Reason.REVOKED, "revoked", signature, before, key.publicKey());
    assertRejected(Reason.REVOKED, "revoked", signature, key.revocation(), before);
  }

  @Test
  void aSubkeyThatWasMerelySupersededLaterIsRefusedToo() {
    GnuPg key = new GnuPg().withSubkey("never");
    byte[] signature = key.sign(DATA);
    key.edit("20250601", "key 1", "revkey", "y", "2", "", "y");
    assertRejected(Reason.REVOKED, key.fingerprints().get(1), signature, key.publicKey());
  }

  @Test
  void anotherKeysRevocationTakesNothingAway() throws Exception {
    byte[] foreign = Armour.blocks(STRANGER.revocation()).get(0);
    assertThat(
            verify(PUBLISHER.sign(DATA), join(PUBLISHER.binaryKey(), foreign)).fingerprint().hex())
        .isEqualTo(PUBLISHER.fingerprint);
  }

  @Test
  void expiryIsJudgedAtSigningTimeByTheNewestCopy() throws Exception {
    GnuPg key = new GnuPg("ed25519", "sign", "20d");
    byte[] early = key.sign(DATA);
    byte[] original = key.publicKey();
    key.setExpiry("20250315", "never");
    byte[] late = key.sign(DATA, "20250801", "--detach-sign");
    byte[] renewed = key.publicKey();

    assertThat(verify(early, original).signedAt()).isEqualTo("2025-03-10T10:00:00Z");
    assertThat(verify(early, renewed).signedAt()).isEqualTo("2025-03-10T10:00:00Z");
    assertThat(verify(late, original, renewed)).isEqualTo(verify(late, renewed, original));
    assertRejected(Reason.KEY_EXPIRED, "expired at 2025-03-21T10:00:00Z", late, original);
    key.setExpiry("20250401", "1d");
    assertRejected(Reason.KEY_EXPIRED, "expired at 2025-04-02", late, key.publicKey(), renewed);
  }

  @Test
  void aSubkeyExpiresByItselfAndWithItsPrimaryKey() {
    GnuPg key = new GnuPg("ed25519", "cert", "never").withSubkey("20d");
    byte[] original = key.publicKey();
    GnuPg.on("20250315", "--quick-set-expire", key.fingerprint, "never", "*");
    byte[] late = key.sign(DATA, "20250801", "--detach-sign");
    assertRejected(Reason.KEY_EXPIRED, "the subkey", late, original);
    key.setExpiry("20250401", "1d");
    assertRejected(Reason.KEY_EXPIRED, "the key " + key.fingerprint, late, key.publicKey());
  }

  @Test
  void refusesASignatureOnceItHasExpired() throws Exception {
    assertThat(
            verify(
                PUBLISHER.sign(DATA, "20250310", "--default-sig-expire", "1y", "-b"),
                PUBLISHER.publicKey()))
        .isNotNull();
    assertRejected(
        Reason.SIGNATURE_EXPIRED,
        "expired at 2025-03-11",
        PUBLISHER.sign(DATA, "20250310", "--default-sig-expire", "1d", "-b"),
        PUBLISHER.publicKey());
  }

  @Test
  void allowsTheClockToBeADayBehindAndNamesItBeyondThat() throws Exception {
    assertThat(verify(PUBLISHER.sign(DATA, "20260101", "-b"), PUBLISHER.publicKey()).signedAt())
        .isAfter(TestMachine.CLOCK.instant());
    assertRejected(
        Reason.AHEAD_OF_CLOCK,
        "clock says 2026-01-01T00:00:00Z",
        PUBLISHER.sign(DATA, "20260102", "-b"),
        PUBLISHER.publicKey());
  }

  @ParameterizedTest
  @CsvSource({
    "--digest-algo=SHA1 -b, WEAK_HASH, SHA-1",
    "--digest-algo=MD5 -b, WEAK_HASH, MD5",
    "--digest-algo=RIPEMD160 -b, WEAK_HASH, RIPEMD-160",
    "--textmode -b, TEXT_MODE, text mode",
    "--sig-notation=!for@example.org=tests -b, UNSUPPORTED, critical",
    "--armor --sign, INLINE, detached",
    "-z0 --sign, INLINE, detached",
    "--clearsign, INLINE, detached"
  })
  void refusesTheWrongKindOfSignature(String how, Reason reason, String words) {
    assertRejected(
        reason, words, PUBLISHER.sign(DATA, "20250310", how.split(" ")), PUBLISHER.publicKey());
  }

  @ParameterizedTest
  @CsvSource({"rsa1024, RSA with 1024 bits", "dsa1024, DSA"})
  void refusesAWeakKeyAndItsStrongSubkey(String algorithm, String words) {
    GnuPg key = new GnuPg(algorithm, "sign", "never");
    assertRejected(Reason.WEAK_KEY, words, key.sign(DATA), key.publicKey());
    assertRejected(Reason.WEAK_KEY, words, key.withSubkey("never").sign(DATA), key.publicKey());
  }

  @Test
  void saysWhatItFoundInPlaceOfASignature() {
    assertRejected(Reason.NOT_A_SIGNATURE, "HTML", "<!doctype html><p>Log in".getBytes(UTF_8));
    assertRejected(Reason.NOT_A_SIGNATURE, "nothing", new byte[0]);
    assertRejected(Reason.NOT_A_SIGNATURE, "a key", PUBLISHER.publicKey());
    assertRejected(Reason.NOT_A_SIGNATURE, "damaged", Arrays.copyOf(PUBLISHER.sign(DATA), 120));
    assertRejected(
        Reason.UNSUPPORTED,
        "not the signature of a file",
        PUBLISHER.revocation(),
        PUBLISHER.publicKey());
  }

  static Stream<Function<String, byte[]>> waysOfSaving() {
    return Stream.of(
        text -> ("\ufeff" + text).getBytes(UTF_8),
        text -> ("\ufeff" + text.replace("\n", "\r\n")).getBytes(UTF_16LE),
        text -> text.getBytes(UTF_16),
        text -> text.getBytes(UTF_16LE),
        text -> text.replace('\n', '\r').getBytes(UTF_8),
        text -> text.strip().getBytes(UTF_8),
        text -> ("Grüße, here it is:\n\n" + text.indent(4) + "Bye").getBytes(ISO_8859_1),
        text -> text.replace("\n\n", "\nComment: for the pass\n").getBytes(UTF_8),
        text -> text.replaceAll("\n=.{4}\n", "\n=AAAA\n").getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("waysOfSaving")
  void readsArmourHoweverItWasSaved(Function<String, byte[]> save) throws Exception {
    byte[] signature = save.apply(new String(STRANGER.sign(DATA), UTF_8));
    assertThat(
            verify(signature, save.apply(new String(STRANGER.publicKey(), UTF_8)))
                .fingerprint()
                .hex())
        .isEqualTo(STRANGER.fingerprint);
  }

  @Test
  void armourHiddenInsideABinaryKeyIsNoKey() throws Exception {
    ByteArrayOutputStream key = new ByteArrayOutputStream();
    key.write(PUBLISHER.binaryKey());
    try (BCPGOutputStream out = new BCPGOutputStream(key)) {
      out.writePacket(new UserIDPacket("\n" + new String(STRANGER.publicKey(), UTF_8)));
    }
    assertRejected(
        Reason.UNKNOWN_SIGNER, STRANGER.fingerprint, STRANGER.sign(DATA), key.toByteArray());
  }

  @Test
  void acceptsAKeyWhoseUserIdIsNotInUtf8ForThoseBytesAlone() throws Exception {
    String recipe =
        "Key-Type: eddsa\nKey-Curve: ed25519\nName-Real: Z\u00fcrich\nName-Email: latin@example.org\n";
    GnuPg.gpg(recipe.getBytes(ISO_8859_1), "--faked-system-time", "20250301T100000!", "--gen-key");
    byte[] key = GnuPg.on("20250310", "--export", "latin@example.org");
    byte[] signature =
        GnuPg.gpg(
            DATA,
            "--faked-system-time",
            "20250310T100000!",
            "-u",
            "latin@example.org",
            "--detach-sign");
    assertThat(verify(signature, key).userId()).isEqualTo("Z\ufffdrich <latin@example.org>");
    key[new String(key, ISO_8859_1).indexOf("\u00fcrich")] ^= 1;
    assertRejected(Reason.NOT_A_SIGNING_KEY, "not bound", signature, key);
  }
}
