package dev.telestion.archives.trust;

import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The whole fingerprint of a v4 or v6 key, in upper-case hex. */
public record Fingerprint(String hex) implements TrustSource {
  private static final int V4_DIGITS = 40;
  private static final int V6_DIGITS = 64;

  public static Fingerprint of(byte[] bytes) {
    return new Fingerprint(HexFormat.of().withUpperCase().formatHex(bytes));
  }

  /** Reads a fingerprint as people copy it: in either case, with spaces or a leading 0x. */
  public static Optional<Fingerprint> parse(String text) {
    return digits(text)
        .filter(hex -> hex.length() == V4_DIGITS || hex.length() == V6_DIGITS)
        .map(Fingerprint::new);
  }

  /** Whether the text is a key id or another part of a fingerprint, which others can imitate. */
  public static boolean isPartial(String text) {
    return parse(text).isEmpty() && digits(text).filter(hex -> hex.length() >= 8).isPresent();
  }

  private static Optional<String> digits(String text) {
    String hex = text.replace(" ", "").replace("\u00a0", "").strip().toUpperCase(Locale.ROOT);
    hex = hex.startsWith("0X") ? hex.substring(2) : hex;
    return hex.chars().allMatch(HexFormat::isHexDigit) ? Optional.of(hex) : Optional.empty();
  }

  /** The id by which key servers know the key (RFC 9580, 5.5.4). */
  public long keyId() {
    int start = hex.length() == V4_DIGITS ? V4_DIGITS - 16 : 0;
    return HexFormat.fromHexDigitsToLong(hex, start, start + 16);
  }

  // A record's own would be generated on first use, which slows each start.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Fingerprint fingerprint && hex.equals(fingerprint.hex);
  }

  @Override
  public int hashCode() {
    return hex.hashCode();
  }

  @Override
  public String toString() {
    return hex;
  }
}
