package dev.telestion.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Finds what a mistyped name was meant to be. */
public final class Spelling {
  private static final int MOST_SUGGESTIONS = 3;
  private static final int MOST_LISTED = 20;

  private Spelling() {}

  /** " Did you mean …?" with the near names, or nothing if none is near. */
  public static String suggestion(String typed, Collection<String> known) {
    String word = typed.toLowerCase(Locale.ROOT);
    List<String> near =
        known.stream()
            .filter(name -> isNear(word, name.toLowerCase(Locale.ROOT)))
            .sorted(Comparator.comparingInt((String name) -> distance(typed, name)))
            .limit(MOST_SUGGESTIONS)
            .toList();
    return near.isEmpty() ? "" : " Did you mean " + String.join(" or ", near) + "?";
  }

  /** The names, comma-separated, cut short if there are many. */
  public static String list(Collection<String> names) {
    String first = String.join(", ", names.stream().limit(MOST_LISTED).toList());
    int more = names.size() - MOST_LISTED;
    return names.isEmpty() ? "none" : more > 0 ? first + " and " + more + " more" : first;
  }

  /** Whether at most one insertion, deletion, change or swap of neighbours lies between them. */
  public static boolean withinOneTypo(String typed, String name) {
    return Math.abs(typed.length() - name.length()) <= 1 && distance(typed, name) <= 1;
  }

  private static boolean isNear(String word, String name) {
    int tolerance = Math.min(3, Math.max(1, word.length() / 3));
    return name.endsWith("." + word)
        || (Math.abs(word.length() - name.length()) <= tolerance
            && word.length() <= 200
            && distance(word, name) <= tolerance);
  }

  private static int distance(String from, String to) {
    int[][] cost = new int[from.length() + 1][to.length() + 1];
    for (int i = 0; i <= from.length(); i++) {
      for (int j = 0; j <= to.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[from.length()][to.length()];
  }
}
