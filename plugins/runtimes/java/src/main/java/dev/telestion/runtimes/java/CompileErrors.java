package dev.telestion.runtimes.java;

import dev.telestion.resolver.spi.Sources;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import javax.tools.Diagnostic;
import javax.tools.JavaFileObject;

/** The compiler's errors, in the form that editors jump to. */
final class CompileErrors {
  private static final int MOST_SHOWN = 10;
  private static final int LONGEST_QUOTE = 200;

  private CompileErrors() {}

  static String describe(List<Diagnostic<? extends JavaFileObject>> errors, Sources sources) {
    if (errors.isEmpty()) {
      return "The compiler gave up without naming an error. Try javac on it.";
    }
    StringJoiner lines = new StringJoiner("\n");
    errors.stream().limit(MOST_SHOWN).forEach(error -> lines.add(describe(error, sources)));
    if (errors.size() > MOST_SHOWN) {
      lines.add("and " + (errors.size() - MOST_SHOWN) + " more");
    }
    return lines.toString();
  }

  private static String describe(Diagnostic<? extends JavaFileObject> error, Sources sources) {
    String message = error.getMessage(Locale.ROOT);
    if (!(error.getSource() instanceof SourceFile file) || error.getLineNumber() < 1) {
      return message;
    }
    String line =
        file.getCharContent(true)
            .lines()
            .skip(error.getLineNumber() - 1)
            .findFirst()
            .orElse("")
            .strip();
    return sources.nameOf(file.path)
        + ":"
        + error.getLineNumber()
        + ":"
        + error.getColumnNumber()
        + ": "
        + message
        + (line.isEmpty() || line.length() > LONGEST_QUOTE ? "" : "\n    " + line);
  }
}
