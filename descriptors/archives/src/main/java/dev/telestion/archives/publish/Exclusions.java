package dev.telestion.archives.publish;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.PatternSyntaxException;

/**
 * The globs of {@code --exclude}. As in a .gitignore, one without a slash matches a name at any
 * depth, and any other matches a path from the top of the folder.
 */
public final class Exclusions {

  private final Map<PathMatcher, String> matchers = new HashMap<>();
  private final Set<String> unused = new LinkedHashSet<>();

  /** Throws {@link IllegalArgumentException} for what is no glob. */
  public Exclusions(List<String> globs) {
    unused.addAll(globs);
    for (String given : globs) {
      String glob = given.replaceFirst("/+$", "");
      String fromTop = glob.contains("/") ? glob.replaceFirst("^\\.?/", "") : "**/" + glob;
      // Java's "**/" needs at least one folder, where people mean any number.
      for (String spelling : List.of(fromTop, fromTop.replaceAll("(^|/)\\*\\*/", "$1"))) {
        try {
          matchers.put(FileSystems.getDefault().getPathMatcher("glob:" + spelling), given);
        } catch (PatternSyntaxException e) {
          throw new IllegalArgumentException(
              given + " is no glob: " + e.getDescription().toLowerCase(Locale.ROOT) + ".", e);
        }
      }
    }
  }

  boolean matches(Path relative) {
    List<String> matching =
        matchers.keySet().stream()
            .filter(matcher -> matcher.matches(relative))
            .map(matchers::get)
            .toList();
    unused.removeAll(matching);
    return !matching.isEmpty();
  }

  /** The globs that have matched nothing so far. */
  Set<String> unused() {
    return unused;
  }
}
