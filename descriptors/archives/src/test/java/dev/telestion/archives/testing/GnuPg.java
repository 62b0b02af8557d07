package dev.telestion.archives.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** A key made by GnuPG on 1 March 2025. Days are written as 20250301. */
public final class GnuPg {
  private static final Path HOME =
      Tool.sharedFolder(home -> Tool.run(home, "gpgconf --homedir . --kill all"));
  private static final AtomicInteger COUNT = new AtomicInteger();

  /** For tests that leave their key as it is. */
  public static final GnuPg PUBLISHER = new GnuPg("rsa2048", "sign", "never");

  public static final GnuPg STRANGER = new GnuPg();

  public final String fingerprint;

  public GnuPg() {
    this("ed25519", "sign", "never");
  }

  public GnuPg(String algorithm, String usage, String expiry) {
    String name = "Publisher " + COUNT.incrementAndGet();
    on("20250301", "--quick-gen-key", name, algorithm, usage, expiry);
    fingerprint = fingerprintsOf("=" + name).get(0);
  }

  public static byte[] gpg(byte[] input, String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "gpg",
                "--homedir",
                HOME.toString(),
                "--batch",
                "--yes",
                "--no-tty",
                "--pinentry-mode=loopback",
                "--passphrase=",
                "--no-auto-check-trustdb"));
    command.addAll(List.of(arguments));
    return Tool.run(HOME, input, command);
  }

  public static byte[] on(String day, String... arguments) {
    return on(day, new byte[0], arguments);
  }

  private static byte[] on(String day, byte[] input, String... arguments) {
    return gpg(
        input,
        Stream.concat(Stream.of("--faked-system-time", day + "T100000!"), Stream.of(arguments))
            .toArray(String[]::new));
  }

  private static List<String> fingerprintsOf(String key) {
    return new String(gpg(new byte[0], "--with-colons", "--list-keys", key), UTF_8)
        .lines()
        .filter(line -> line.startsWith("fpr:"))
        .map(line -> line.split(":", -1)[9])
        .toList();
  }

  /** The primary key's, then those of the subkeys. */
  public List<String> fingerprints() {
    return fingerprintsOf(fingerprint);
  }

  public GnuPg withSubkey(String expiry) {
    on("20250302", "--quick-add-key", fingerprint, "ed25519", "sign", expiry);
    return this;
  }

  public void setExpiry(String day, String expiry) {
    on(day, "--quick-set-expire", fingerprint, expiry);
  }

  public byte[] publicKey() {
    return gpg(new byte[0], "--armor", "--export", fingerprint);
  }

  public byte[] binaryKey() {
    return gpg(new byte[0], "--export", fingerprint);
  }

  public byte[] secretKey() {
    return gpg(new byte[0], "--armor", "--export-secret-keys", fingerprint);
  }

  public byte[] sign(byte[] content) {
    return sign(content, "20250310", "--armor", "--detach-sign");
  }

  public byte[] sign(byte[] content, String day, String... how) {
    return on(
        day,
        content,
        Stream.concat(Stream.of("--local-user", fingerprint), Stream.of(how))
            .toArray(String[]::new));
  }

  public byte[] revocation() {
    try {
      return Files.readString(HOME.resolve("openpgp-revocs.d/" + fingerprint + ".rev"))
          .replace(":-----BEGIN", "-----BEGIN")
          .getBytes(UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void revoke() {
    gpg(revocation(), "--import");
  }

  /** Types the lines into GnuPG's key editor. */
  public void edit(String day, String... lines) {
    on(
        day,
        (String.join("\n", lines) + "\nsave\n").getBytes(UTF_8),
        "--command-fd",
        "0",
        "--edit-key",
        fingerprint);
  }
}
