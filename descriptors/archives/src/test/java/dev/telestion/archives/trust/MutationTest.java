package dev.telestion.archives.trust;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.Tool;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Damaged signatures and keys end in a refusal or in the truth, and never in a crash. */
class MutationTest {
  private static final Path FOLDER = Tool.sharedFolder(folder -> {});
  private static final byte[] SIGNED = "signed".getBytes(UTF_8);
  private static final Path SIGNED_FILE = Tool.write(FOLDER.resolve("signed"), SIGNED);
  private static final Path OTHER_FILE =
      Tool.write(FOLDER.resolve("other"), "signee".getBytes(UTF_8));
  private static final List<Sample> SAMPLES =
      Stream.of(GnuPg.PUBLISHER, new GnuPg("nistp256", "cert", "5y").withSubkey("2y"))
          .flatMap(
              key ->
                  Stream.of(
                      new Sample(
                          key.fingerprint, key.binaryKey(), key.sign(SIGNED, "20250310", "-b")),
                      new Sample(key.fingerprint, key.publicKey(), key.sign(SIGNED))))
          .toList();

  private static final class Sample {
    final String fingerprint;
    final byte[] key;
    final byte[] signature;

    Sample(String fingerprint, byte[] key, byte[] signature) {
      this.fingerprint = fingerprint;
      this.key = key;
      this.signature = signature;
    }
  }

  @Property(tries = 1500, seed = "9580")
  void aMutatedSignatureCountsForNoOtherContentOrDate(@ForAll long seed) {
    Random random = new Random(seed);
    Sample sample = SAMPLES.get(random.nextInt(SAMPLES.size()));
    check(sample, sample.key, mutate(sample.signature, random));
  }

  @Property(tries = 1500, seed = "4880")
  void aMutatedKeyVouchesForNoOtherContentOrSigner(@ForAll long seed) {
    Random random = new Random(seed);
    Sample sample = SAMPLES.get(random.nextInt(SAMPLES.size()));
    check(sample, mutate(sample.key, random), sample.signature);
  }

  @Example
  void theSamplesThemselvesPass() {
    assertThat(SAMPLES)
        .allMatch(sample -> signer(SIGNED_FILE, sample.key, sample.signature).isPresent());
  }

  private static void check(Sample sample, byte[] key, byte[] signature) {
    assertThat(signer(OTHER_FILE, key, signature)).isEmpty();
    signer(SIGNED_FILE, key, signature)
        .ifPresent(
            signer -> {
              assertThat(signer.fingerprint().hex()).isEqualTo(sample.fingerprint);
              assertThat(signer.signedAt()).isEqualTo("2025-03-10T10:00:00Z");
            });
  }

  private static Optional<Signer> signer(Path file, byte[] key, byte[] signature) {
    try {
      Keyring keys = Keyring.parse(key);
      // What `trust add` and `trust list` do with a key must not crash either.
      keys.armoured();
      keys.certificates().forEach(Certificate::validity);
      SignatureFile signatures = SignatureFile.parse(signature);
      assertThat(signatures.issuers()).isNotEmpty();
      return Optional.of(
          new Verifier(TestMachine.CLOCK, url -> true, content -> false)
              .verify(HashedFile.read(file), signatures, keys));
    } catch (SignatureRejection | IOException e) {
      return Optional.empty();
    }
  }

  private static byte[] mutate(byte[] original, Random random) {
    byte[] bytes = original.clone();
    int at = random.nextInt(bytes.length);
    switch (random.nextInt(5)) {
      case 0 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
      case 1 -> bytes[at] = (byte) random.nextInt();
      case 2 ->
          Arrays.fill(
              bytes, at, Math.min(at + 4, bytes.length), (byte) (random.nextBoolean() ? 0xff : 0));
      case 3 -> bytes = Arrays.copyOf(bytes, at);
      default -> {
        int from = random.nextInt(bytes.length);
        System.arraycopy(original, from, bytes, at, bytes.length - Math.max(at, from));
      }
    }
    return bytes;
  }
}
