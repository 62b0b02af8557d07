package dev.telestion.launcher.log;

import dev.telestion.config.Secrets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Masks the known secrets, and the secret parts of URLs, in any text. */
public final class Redactor {
  /** Masking anything shorter would garble every line, and give the secret away by doing so. */
  private static final int SHORTEST = 4;

  private final Set<String> learned = new HashSet<>();
  private volatile List<String> longestFirst = List.of();

  public synchronized void learn(Collection<String> secrets) {
    for (String secret : secrets) {
      // Output is logged line by line, so each line of a key counts.
      for (String line : secret.split("\n", -1)) {
        String text = line.strip();
        boolean isSwitch = text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
        if (text.length() >= SHORTEST && !isSwitch && learned.add(text)) {
          // As it stands in a configuration that is logged as JSON.
          learned.add(text.replace("\\", "\\\\").replace("\"", "\\\""));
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

  public String redact(String text) {
    String masked = text;
    for (String secret : longestFirst) {
      masked = masked.replace(secret, Secrets.MASK);
    }
    return Secrets.redactUrls(masked);
  }
}
