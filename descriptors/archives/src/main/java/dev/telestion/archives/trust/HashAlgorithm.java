package dev.telestion.archives.trust;

import java.util.HexFormat;
import java.util.Optional;

/** The hash algorithms of RFC 9580, 9.5 that the JDK has. */
enum HashAlgorithm {
  MD5(1, "MD5", 128, "3020300c06082a864886f70d020505000410"),
  SHA_1(2, "SHA-1", 160, "3021300906052b0e03021a05000414"),
  SHA_256(8, "SHA-256", 256, "3031300d060960864801650304020105000420"),
  SHA_384(9, "SHA-384", 384, "3041300d060960864801650304020205000430"),
  SHA_512(10, "SHA-512", 512, "3051300d060960864801650304020305000440"),
  SHA_224(11, "SHA-224", 224, "302d300d06096086480165030402040500041c"),
  SHA3_256(12, "SHA3-256", 256, "3031300d060960864801650304020805000420"),
  SHA3_512(14, "SHA3-512", 512, "3051300d060960864801650304020a05000440");

  final int id;
  final String algorithm;
  final int bits;
  private final String digestInfo;

  HashAlgorithm(int id, String algorithm, int bits, String digestInfo) {
    this.id = id;
    this.algorithm = algorithm;
    this.bits = bits;
    this.digestInfo = digestInfo;
  }

  static Optional<HashAlgorithm> of(int id) {
    for (HashAlgorithm hash : values()) {
      if (hash.id == id) {
        return Optional.of(hash);
      }
    }
    return Optional.empty();
  }

  /** What precedes the digest in an RSA signature (RFC 8017, 9.2). */
  byte[] digestInfo() {
    return HexFormat.of().parseHex(digestInfo);
  }
}
