package dev.telestion.archives.trust;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureException;
import org.bouncycastle.openpgp.api.OpenPGPCertificate.OpenPGPComponentKey;
import org.bouncycastle.openpgp.api.OpenPGPCertificate.OpenPGPComponentSignature;
import org.bouncycastle.openpgp.api.OpenPGPCertificate.OpenPGPPrimaryKey;
import org.bouncycastle.openpgp.api.OpenPGPCertificate.OpenPGPUserId;
import org.bouncycastle.openpgp.operator.PGPContentVerifierBuilderProvider;

/**
 * A key's signature on one of its user ids, checked against the id's own bytes. Bouncy Castle takes
 * the id as text, which changes one that is not in UTF-8.
 */
final class UserIdCertification extends OpenPGPComponentSignature {
  private final byte[] userId;

  UserIdCertification(PGPSignature signature, OpenPGPPrimaryKey key, byte[] userId) {
    super(signature, key, new OpenPGPUserId(new String(userId, ISO_8859_1), key));
    this.userId = userId;
  }

  @Override
  protected void verifyUserIdSignature(
      OpenPGPComponentKey key, OpenPGPUserId asText, PGPContentVerifierBuilderProvider verifiers)
      throws PGPSignatureException {
    isTested = true;
    try {
      signature.init(verifiers, key.getPGPPublicKey());
      isCorrect = signature.verifyCertification(userId, key.getPGPPublicKey());
    } catch (PGPException e) {
      throw new PGPSignatureException("The certification cannot be checked", e);
    }
  }
}
