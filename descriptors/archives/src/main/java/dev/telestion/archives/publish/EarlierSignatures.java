package dev.telestion.archives.publish;

import dev.telestion.archives.trust.Armour;
import dev.telestion.archives.trust.SignatureFile;
import dev.telestion.archives.trust.SignatureRejection;
import dev.telestion.common.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.bouncycastle.openpgp.PGPSignature;

/** The signatures that a file has already, and that a new one is to join. */
public final class EarlierSignatures {
  public static final EarlierSignatures NONE = new EarlierSignatures(new byte[0], List.of());

  private final byte[] packets;
  private final List<PGPSignature> signatures;

  private EarlierSignatures(byte[] packets, List<PGPSignature> signatures) {
    this.packets = packets;
    this.signatures = signatures;
  }

  /**
   * Reads FILE.asc, or else FILE.sig.
   *
   * @throws BadInputException if they are no signatures of the file as it is now
   */
  public static EarlierSignatures of(Path file) throws IOException {
    for (String suffix : List.of(".asc", ".sig")) {
      if (Files.exists(Path.of(file + suffix))) {
        return read(file, Path.of(file + suffix));
      }
    }
    return NONE;
  }

  private static EarlierSignatures read(Path file, Path source) throws IOException {
    if (Files.size(source) > SignatureFile.MAX_BYTES) {
      throw cannotAppend(source, "it is over the limit of 1 MiB");
    }
    byte[] content = Files.readAllBytes(source);
    SignatureFile parsed;
    try {
      parsed = SignatureFile.parse(content);
    } catch (SignatureRejection e) {
      throw cannotAppend(source, "it holds no detached signature");
    }
    if (parsed.signatures().size() >= SignatureFile.MAX_SIGNATURES) {
      throw cannotAppend(
          source, "it has reached the limit of " + SignatureFile.MAX_SIGNATURES + " signatures");
    } else if (!parsed.seemsToCover(file)) {
      throw cannotAppend(
          source,
          file
              + " has changed since it was signed, so stations with the earlier key would refuse it");
    }
    ByteArrayOutputStream packets = new ByteArrayOutputStream();
    Armour.blocks(content).forEach(packets::writeBytes);
    return new EarlierSignatures(packets.toByteArray(), parsed.signatures());
  }

  private static BadInputException cannotAppend(Path source, String cause) {
    return new BadInputException(
        "Cannot append to "
            + source
            + ": "
            + cause
            + ".\nSign with the first key again, without --append, and then append the others.");
  }

  /** OpenPGP's number for the hash of the first, or 0. */
  int hashAlgorithm() {
    return isEmpty() ? 0 : signatures.get(0).getHashAlgorithm();
  }

  public boolean isEmpty() {
    return signatures.isEmpty();
  }

  /** The URLs that they are bound to. Empty if any one of them holds everywhere. */
  public List<String> urls() {
    List<List<String>> all = signatures.stream().map(SignatureFile::urlsOf).toList();
    return all.contains(List.<String>of())
        ? List.of()
        : all.stream().flatMap(List::stream).distinct().toList();
  }

  /** All in one armoured block. */
  byte[] followedBy(byte[] signature) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    all.writeBytes(packets);
    all.writeBytes(signature);
    return Armour.wrap(all.toByteArray());
  }
}
