package dev.telestion.common;

import java.util.regex.Pattern;

/**
 * Recognises a private key by its text. People put a key where the name of its file belongs, above
 * all in CI, and an error about that "file" would then print it.
 */
public final class KeyMaterial {
  public static final String MASK = "***";

  private static final String BEGIN = "-----BEGIN";
  private static final String BEGIN_IN_BASE64 = "LS0tLS1CRUdJTi";
  private static final int NKEY_SEED_LENGTH = 58;

  /** No name of a file that a person chose is this long and made only of the letters of base64. */
  private static final int SHORTEST_BARE_KEY = 200;

  /** Compiled only once a text comes close, since most starts never see one. */
  private static final class Forms {
    static final Pattern KEY =
        Pattern.compile(
            "-----BEGIN[A-Z0-9 ]* (?:PRIVATE KEY|NKEY SEED)(?s:.*?)(?:-----END[A-Z0-9 ]*+-*+|\\z)"
                // The base64 of the headers of OpenPGP, PKCS #8, encrypted PKCS #8, RSA and EC.
                + "|LS0tLS1CRUdJTiB(?:QR1AgUFJJ|QUklW|FTkNS|SU0EgUFJJ|FQyBQ)[\\w+/=\\s]*+"
                + "|\\bS[OAU][A-Z2-7]{56}\\b");
  }

  private KeyMaterial() {}

  /** Whether the text holds a private key in OpenPGP's armour or PEM, or a NATS seed. */
  public static boolean isIn(String text) {
    return mayBeIn(text) && Forms.KEY.matcher(text).find();
  }

  public static String mask(String text) {
    return mayBeIn(text) ? Forms.KEY.matcher(text).replaceAll(MASK) : text;
  }

  /** Whether what was given as a name is the content of a key file, in any encoding. */
  public static boolean isGivenAsName(String value) {
    String text = value.strip();
    return text.startsWith(BEGIN)
        // A key whose first line is lost.
        || (!text.startsWith("{") && text.matches("(?s).{40,}-----END [A-Z0-9 ]+-*"))
        || (!text.startsWith("{") && isIn(text))
        // Keys on elliptic curves are shorter, but the base64 of their DER always begins alike.
        || (text.startsWith("M")
            && text.matches("M(?:[CEH].CAQ[AE]|IG.AgE)[A-Za-z0-9+/=\\s]{50,}+"))
        || (text.length() >= SHORTEST_BARE_KEY
            && text.matches("[A-Za-z0-9+/=\\s]++")
            && !text.matches("\\p{XDigit}++|(?s)[/\\s].*|.{0,60}\\s(?s:.*)"));
  }

  /** The name of a file as an error may quote it. */
  public static String quotable(String name) {
    return isGivenAsName(name)
        ? "(the text of a key or certificate, where the name of its file belongs)"
        : name;
  }

  private static boolean mayBeIn(String text) {
    if (text.contains(BEGIN) || text.contains(BEGIN_IN_BASE64)) {
      return true;
    }
    int capitals = 0;
    for (int i = 0; i < text.length() && capitals < NKEY_SEED_LENGTH; i++) {
      char next = text.charAt(i);
      capitals = (next >= 'A' && next <= 'Z') || (next >= '2' && next <= '7') ? capitals + 1 : 0;
    }
    return capitals == NKEY_SEED_LENGTH;
  }
}
