package dev.telestion.archives.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.trust.SignatureRejection.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bouncycastle.bcpg.KeyIdentifier;
import org.bouncycastle.openpgp.PGPKeyRing;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureList;
import org.bouncycastle.openpgp.PGPSignatureSubpacketVector;

/** The detached signatures in one {@code .asc} or {@code .sig} file. Not for several threads. */
public final class SignatureFile {
  public static final String URL_NOTATION = "url@telestion.dev";
  public static final int MAX_BYTES = 1 << 20;
  // Each may cost a request to the key server and a pass over the archive.
  public static final int MAX_SIGNATURES = 64;
  private static final String SIGN_AGAIN =
      "The publisher must sign with 'telestion sign' or 'gpg --detach-sign'.";

  private final List<PGPSignature> signatures;

  private SignatureFile(List<PGPSignature> signatures) {
    this.signatures = signatures;
  }

  public static SignatureFile parse(byte[] file) throws SignatureRejection {
    String text = Armour.text(file);
    if (text.contains("-----BEGIN PGP SIGNED MESSAGE-----")) {
      throw inline();
    }
    List<PGPSignature> signatures = new ArrayList<>();
    try {
      for (Object object : Packets.parse(file)) {
        if (Packets.isMessage(object)) {
          throw inline();
        } else if (object instanceof PGPKeyRing) {
          throw notASignature("a key");
        } else if (object instanceof PGPSignatureList list) {
          list.forEach(signatures::add);
        }
      }
      for (byte[] block : signatures.isEmpty() ? Armour.blocks(file) : List.<byte[]>of()) {
        String unknown = KnownPackets.unknownSignature(block).orElse(null);
        if (unknown != null) {
          throw new SignatureRejection(
              Reason.UNSUPPORTED,
              "its signature is of " + unknown + " of OpenPGP, which this launcher cannot read",
              "The publisher must sign with a key of version 4 or 6, such as 'telestion keygen' makes.");
        }
      }
    } catch (IOException e) {
      throw notASignature("damaged or unknown data");
    }
    if (signatures.isEmpty()) {
      throw notASignature(
          file.length == 0
              ? "nothing"
              : text.strip().startsWith("<")
                  ? "an HTML page, perhaps a login or error page"
                  : "other data");
    }
    if (signatures.size() > MAX_SIGNATURES) {
      throw new SignatureRejection(
          Reason.UNSUPPORTED,
          "its signature file is over the limit of " + MAX_SIGNATURES + " signatures",
          SIGN_AGAIN);
    }
    return new SignatureFile(signatures);
  }

  private static SignatureRejection inline() {
    return new SignatureRejection(
        Reason.INLINE,
        "its signature file holds an inline signed message, not a detached signature",
        SIGN_AGAIN);
  }

  private static SignatureRejection notASignature(String found) {
    return new SignatureRejection(
        Reason.NOT_A_SIGNATURE,
        "its signature file is not an OpenPGP signature: it holds " + found,
        "Check what is served under the archive's name plus .asc. A missing signature must answer 404.");
  }

  public List<PGPSignature> signatures() {
    return signatures;
  }

  /**
   * Whether all were made over these bytes. Each holds the first two bytes of its digest, so this
   * needs no key. It shows a slip, not a forgery.
   */
  public boolean seemsToCover(Path content) throws IOException {
    for (PGPSignature signature : signatures) {
      HashAlgorithm hash = HashAlgorithm.of(signature.getHashAlgorithm()).orElse(null);
      if (hash != null && signature.getVersion() == 4) {
        MessageDigest digest = HashedFile.newDigest(hash.algorithm);
        HashedFile.stream(content, (block, length) -> digest.update(block, 0, length));
        if (!Arrays.equals(
            Arrays.copyOf(digest.digest(signature.getSignatureTrailer()), 2),
            signature.getDigestPrefix())) {
          return false;
        }
      }
    }
    return true;
  }

  /** The ids of the keys that claim to have signed. */
  public List<Long> keyIds() {
    return signatures.stream().map(PGPSignature::getKeyID).distinct().toList();
  }

  /** Who claims to have signed, for a message. */
  public String issuers() {
    return signatures.stream()
        .map(SignatureFile::issuer)
        .distinct()
        .collect(Collectors.joining(", "));
  }

  /** The fingerprint that the signature gives for its key, or else the id. */
  static String issuer(PGPSignature signature) {
    try {
      for (KeyIdentifier identifier : signature.getKeyIdentifiers()) {
        if (identifier.getFingerprint() != null && identifier.getFingerprint().length <= 32) {
          return Fingerprint.of(identifier.getFingerprint()).hex();
        }
      }
    } catch (RuntimeException e) {
      // A malformed subpacket: the id will do.
    }
    return HexFormat.of().withUpperCase().toHexDigits(signature.getKeyID());
  }

  /**
   * The URLs that it is bound to. A notation that the signature does not cover could be anyone's.
   */
  public static List<String> urlsOf(PGPSignature signature) {
    PGPSignatureSubpacketVector hashed = signature.getHashedSubPackets();
    return hashed == null
        ? List.of()
        : Stream.of(hashed.getNotationDataOccurrences(URL_NOTATION))
            .map(notation -> new String(notation.getNotationValueBytes(), UTF_8))
            .toList();
  }
}
