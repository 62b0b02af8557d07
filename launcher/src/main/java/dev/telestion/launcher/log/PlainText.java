package dev.telestion.launcher.log;

/** Keeps text from steering a terminal or from starting a line of its own. */
public final class PlainText {
  private PlainText() {}

  /** The text on one line, with control characters spelled out. */
  public static String line(String text) {
    return escape(text, "\\n").replace('\t', ' ');
  }

  /** The text with control characters spelled out, and a prefix before each further line. */
  public static String lines(String text, String prefix) {
    return escape(text.stripTrailing(), "\n" + prefix);
  }

  private static String escape(String text, String lineBreak) {
    StringBuilder plain = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n') {
        plain.append(lineBreak);
      } else if (c != '\t' && (Character.isISOControl(c) || c == 0x2028 || c == 0x2029)) {
        plain.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
      } else {
        plain.append(c);
      }
    }
    return plain.toString();
  }
}
