package dev.telestion.archives.trust;

import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.openpgp.PGPCompressedData;
import org.bouncycastle.openpgp.PGPEncryptedDataList;
import org.bouncycastle.openpgp.PGPLiteralData;
import org.bouncycastle.openpgp.PGPObjectFactory;
import org.bouncycastle.openpgp.PGPOnePassSignatureList;
import org.bouncycastle.openpgp.operator.jcajce.JcaKeyFingerprintCalculator;

/** Parses untrusted OpenPGP data. Nothing is decompressed or decrypted. */
public final class Packets {
  private Packets() {}

  /** Key rings and signature lists in their order, up to the start of a message, if any. */
  public static List<Object> parse(byte[] file) throws IOException {
    List<Object> objects = new ArrayList<>();
    try {
      for (byte[] block : Armour.blocks(file)) {
        PGPObjectFactory factory =
            new PGPObjectFactory(KnownPackets.of(block), new JcaKeyFingerprintCalculator());
        for (Object next = factory.nextObject(); next != null; next = factory.nextObject()) {
          objects.add(next);
          if (isMessage(next)) {
            return objects;
          }
        }
      }
    } catch (EOFException e) {
      throw new IOException("it is cut short", e);
    } catch (RuntimeException e) {
      // Bouncy Castle reports malformed packets with all kinds of unchecked exception.
      throw new IOException("its packets are damaged", e);
    }
    return objects;
  }

  static boolean isMessage(Object object) {
    return object instanceof PGPOnePassSignatureList
        || object instanceof PGPCompressedData
        || object instanceof PGPLiteralData
        || object instanceof PGPEncryptedDataList;
  }
}
