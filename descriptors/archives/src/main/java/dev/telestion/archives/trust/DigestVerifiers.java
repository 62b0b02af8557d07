package dev.telestion.archives.trust;

import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.spec.RSAPublicKeySpec;
import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.bcpg.PublicKeyAlgorithmTags;
import org.bouncycastle.bcpg.RSAPublicBCPGKey;
import org.bouncycastle.crypto.digests.NullDigest;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.crypto.params.Ed448PublicKeyParameters;
import org.bouncycastle.crypto.signers.DSADigestSigner;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.Ed25519Signer;
import org.bouncycastle.crypto.signers.Ed448Signer;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.operator.PGPContentVerifier;
import org.bouncycastle.openpgp.operator.PGPContentVerifierBuilder;
import org.bouncycastle.openpgp.operator.PGPContentVerifierBuilderProvider;
import org.bouncycastle.openpgp.operator.bc.BcPGPContentVerifierBuilderProvider;
import org.bouncycastle.openpgp.operator.bc.BcPGPKeyConverter;

/**
 * Checks signatures against the JDK's digests, which use the processor's hash instructions and can
 * carry on from a pass over the content that has been made already.
 */
final class DigestVerifiers implements PGPContentVerifierBuilderProvider {
  private final Function<HashAlgorithm, MessageDigest> digests;

  private DigestVerifiers(Function<HashAlgorithm, MessageDigest> digests) {
    this.digests = digests;
  }

  static DigestVerifiers fresh() {
    return new DigestVerifiers(hash -> HashedFile.newDigest(hash.algorithm));
  }

  static DigestVerifiers continuing(MessageDigest digest) {
    return new DigestVerifiers(hash -> digest);
  }

  @Override
  public PGPContentVerifierBuilder get(int keyAlgorithm, int hashAlgorithm) throws PGPException {
    Optional<HashAlgorithm> hash = HashAlgorithm.of(hashAlgorithm);
    if (hash.isEmpty()) {
      // An old key's own signatures may use RIPEMD-160.
      return new BcPGPContentVerifierBuilderProvider().get(keyAlgorithm, hashAlgorithm);
    }
    return key -> {
      if (key.getAlgorithm() != keyAlgorithm) {
        throw new PGPException("The signature and the key differ in their algorithm");
      }
      return new DigestVerifier(key, hash.get(), digests.apply(hash.get()));
    };
  }

  private record DigestVerifier(PGPPublicKey key, HashAlgorithm hash, MessageDigest digest)
      implements PGPContentVerifier {
    @Override
    public OutputStream getOutputStream() {
      return new DigestOutputStream(OutputStream.nullOutputStream(), digest);
    }

    @Override
    public int getHashAlgorithm() {
      return hash.id;
    }

    @Override
    public int getKeyAlgorithm() {
      return key.getAlgorithm();
    }

    @Override
    public long getKeyID() {
      return key.getKeyID();
    }

    @Override
    public boolean verify(byte[] signature) {
      try {
        return key.getPublicKeyPacket().getKey() instanceof RSAPublicBCPGKey rsa
            ? verifyRsa(rsa, signature)
            : Curves.verify(key, digest.digest(), signature);
      } catch (GeneralSecurityException | PGPException e) {
        return false;
      }
    }

    // Bouncy Castle's own RSA would first spend a primality test on the modulus.
    private boolean verifyRsa(RSAPublicBCPGKey rsa, byte[] signature)
        throws GeneralSecurityException {
      Signature verifier = Signature.getInstance("NONEwithRSA");
      verifier.initVerify(
          KeyFactory.getInstance("RSA")
              .generatePublic(new RSAPublicKeySpec(rsa.getModulus(), rsa.getPublicExponent())));
      verifier.update(hash.digestInfo());
      verifier.update(digest.digest());
      // OpenPGP drops leading zeros, which PKCS #1 wants.
      byte[] padded = new byte[Math.max(signature.length, (rsa.getModulus().bitLength() + 7) / 8)];
      System.arraycopy(signature, 0, padded, padded.length - signature.length, signature.length);
      return verifier.verify(padded);
    }
  }

  /** A class apart, so that RSA loads none of this. */
  private static final class Curves {
    static boolean verify(PGPPublicKey key, byte[] digest, byte[] signature) throws PGPException {
      AsymmetricKeyParameter parameters = new BcPGPKeyConverter().getPublicKey(key);
      org.bouncycastle.crypto.Signer verifier;
      if (parameters instanceof Ed25519PublicKeyParameters) {
        verifier = new Ed25519Signer();
      } else if (parameters instanceof Ed448PublicKeyParameters) {
        verifier = new Ed448Signer(new byte[0]);
      } else if (key.getAlgorithm() == PublicKeyAlgorithmTags.ECDSA) {
        verifier = new DSADigestSigner(new ECDSASigner(), new NullDigest());
      } else {
        return false;
      }
      verifier.init(false, parameters);
      verifier.update(digest, 0, digest.length);
      return verifier.verifySignature(signature);
    }
  }
}
