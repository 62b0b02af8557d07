package dev.telestion.launcher.log;

import dev.telestion.common.KeyMaterial;
import dev.telestion.config.Secrets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Masks the known secrets, private keys, and the secret parts of URLs, in any text. */
public final class Redactor {
  /** Masking anything shorter would garble every line, and give the secret away by doing so. */
  private static final int SHORTEST = 4;

  private static final int LONGEST_WORD = 12;
  private static final int LONGEST_ESCAPED = 256;
  private static final String BACKSLASHES = "\\\\{1,4}";

  /** The launcher's own terms that a plain password may be part of. */
  private static final List<String> OWN_TERMS =
      List.of("--no-nats", "--nats-wait", "nats-server", "'telestion ", "dev.telestion.");

  private final Set<String> names = new CopyOnWriteArraySet<>(OWN_TERMS);
  private final Set<String> learned = new HashSet<>();
  private final List<Pattern> escaped = new CopyOnWriteArrayList<>();
  private volatile List<String> longestFirst = List.of();

  public synchronized void learn(Collection<String> secrets) {
    for (String secret : secrets) {
      // Output is logged line by line, so each line of a key counts.
      for (String line : secret.split("\n", -1)) {
        String text = line.strip();
        boolean isSwitch = text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
        if (text.length() >= SHORTEST
            && !isSwitch
            && learned.add(text)
            && !text.matches("[\\w.-]+")) {
          for (int start = 0; start < text.length(); start += LONGEST_ESCAPED) {
            // In pieces, since a pattern needs stack for each of its characters.
            escaped.add(
                anyEscaping(
                    text.substring(
                        Math.min(start, Math.max(0, text.length() - LONGEST_ESCAPED)),
                        Math.min(text.length(), start + LONGEST_ESCAPED))));
          }
        }
      }
    }
    if (learned.size() > longestFirst.size()) {
      List<String> sorted = new ArrayList<>(learned);
      if (sorted.size() > 1) {
        sorted.sort(Comparator.comparingInt(secret -> -secret.length()));
      }
      longestFirst = sorted;
    }
  }

  /** Notes names that are shown anyway. A plain word within one of them is then not masked. */
  public void knowAsPublic(Collection<String> shown) {
    names.addAll(
        shown.stream()
            .filter(
                name ->
                    longestFirst.stream()
                        .anyMatch(secret -> name.contains(secret) && !name.equals(secret)))
            .toList());
  }

  public String redact(String text) {
    String masked = maskEscaped(KeyMaterial.mask(text));
    for (String secret : longestFirst) {
      if (masked.contains(secret)) {
        masked =
            isPlainWord(secret)
                ? maskOutsideNames(masked, secret)
                : masked.replace(secret, Secrets.MASK);
      }
    }
    return Secrets.redactUrls(masked);
  }

  /** For the launcher's own sentences, where masking a plain word would only give it away. */
  public String redactOwn(String text) {
    String masked = maskEscaped(KeyMaterial.mask(text));
    for (String secret : longestFirst) {
      masked = isPlainWord(secret) ? masked : masked.replace(secret, Secrets.MASK);
    }
    return Secrets.redactUrls(masked);
  }

  /** Each writer of JSON escapes other characters, and JSON within JSON doubles the backslashes. */
  private static Pattern anyEscaping(String secret) {
    StringBuilder pattern = new StringBuilder();
    secret
        .codePoints()
        .forEach(
            c -> {
              String plain = Pattern.quote(Character.toString(c));
              if (c < 128 && Character.isLetterOrDigit(c)) {
                pattern.append(plain);
                return;
              }
              pattern.append("(?:");
              Character.toString(c)
                  .chars()
                  .forEach(
                      unit ->
                          pattern.append(
                              BACKSLASHES
                                  + "u(?i:"
                                  + HexFormat.of().toHexDigits((char) unit)
                                  + ")"));
              int control = "\t\r\b\f".indexOf(c);
              pattern.append(
                  "|"
                      + BACKSLASHES
                      + (control < 0 ? plain : "trbf".charAt(control))
                      + "|"
                      + plain
                      + ")");
            });
    return Pattern.compile(pattern.toString());
  }

  private String maskEscaped(String text) {
    String masked = text;
    for (Pattern secret : text.indexOf('\\') < 0 ? List.<Pattern>of() : escaped) {
      masked =
          secret
              .matcher(masked)
              .replaceAll(
                  found ->
                      Matcher.quoteReplacement(
                          found.group().contains("\\") ? Secrets.MASK : found.group()));
    }
    return masked;
  }

  private String maskOutsideNames(String text, String word) {
    StringBuilder masked = new StringBuilder();
    int done = 0;
    for (int at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length())) {
      if (!text.startsWith("://", at + word.length()) && !isWithinAName(text, at, word)) {
        masked.append(text, done, at).append(Secrets.MASK);
        done = at + word.length();
      }
    }
    return masked.append(text, done, text.length()).toString();
  }

  private boolean isWithinAName(String text, int at, String word) {
    return names.stream()
        .anyMatch(
            name ->
                name.contains(word)
                    && !name.equals(word)
                    && text.startsWith(name, at - name.indexOf(word)));
  }

  private static boolean isPlainWord(String secret) {
    return secret.length() <= LONGEST_WORD && secret.chars().allMatch(Character::isLetter);
  }
}
