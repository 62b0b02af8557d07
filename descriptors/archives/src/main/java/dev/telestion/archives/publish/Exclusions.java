package dev.telestion.archives.publish;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.PatternSyntaxException;

/**
 * The globs of {@code --exclude}. As in a .gitignore, one without a slash matches a name at any
 * depth, and any other matches a path from the top of the folder.
 */
public final class Exclusions {

  private final List<PathMatcher> matchers = new ArrayList<>();

  /** Throws {@link IllegalArgumentException} for what is no glob. */
  public Exclusions(List<String> globs) {
    for (String given : globs) {
      String glob = given.replaceFirst("/+$", "");
      String fromTop = glob.contains("/") ? glob.replaceFirst("^\\.?/", "") : "**/" + glob;
      // Java's "**/" needs at least one folder, where people mean any number.
      for (String spelling : List.of(fromTop, fromTop.replaceAll("(^|/)\\*\\*/", "$1"))) {
        try {
          matchers.add(FileSystems.getDefault().getPathMatcher("glob:" + spelling));
        } catch (PatternSyntaxException e) {
          throw new IllegalArgumentException(
              given + " is no glob: " + e.getDescription().toLowerCase(Locale.ROOT) + ".", e);
        }
      }
    }
  }

  boolean matches(Path relative) {
    return matchers.stream().anyMatch(matcher -> matcher.matches(relative));
  }
}
