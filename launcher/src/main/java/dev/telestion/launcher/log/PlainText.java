package dev.telestion.launcher.log;

import dev.telestion.common.Terminal;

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
    return Terminal.escape(text, c -> c != '\t' && c != '\n' && Terminal.isSteering(c))
        .replace("\n", lineBreak);
  }
}
