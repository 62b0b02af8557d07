package dev.telestion.runtimes.javascript;

import dev.telestion.common.BadInputException;
import dev.telestion.common.StartException;
import dev.telestion.config.JsonText;
import dev.telestion.resolver.spi.Sources;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.CompilerEnvirons;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.EvaluatorException;
import org.mozilla.javascript.Parser;
import org.mozilla.javascript.Script;
import org.mozilla.javascript.ast.AstRoot;

/** The text of a script or JSON file, as it was when it was read. */
final class ScriptFile {
  // On the script's first line, so that line numbers stay as they are.
  private static final String HEAD =
      "(function (exports, require, module, __filename, __dirname) {";
  // Evaluates a name in the module's own scope, where functions such as vertxStop are.
  private static final String TAIL =
      "\n;return function (name) { return eval('typeof ' + name) === 'function' ? eval(name) : undefined; }})";

  final Path path;
  final String name;
  final String text;
  private final boolean main;
  private @Nullable Script compiled;

  ScriptFile(Path path, Sources sources) {
    this.path = path;
    this.name = sources.nameOf(path);
    this.text = sources.read(path);
    this.main = path.equals(sources.main());
  }

  boolean isJson() {
    return !main && name.endsWith(".json");
  }

  @Nullable Object json() {
    try {
      return JsonText.parse(text, name);
    } catch (BadInputException e) {
      throw new StartException(String.valueOf(e.getMessage()), e);
    }
  }

  /** Evaluates to the module's function. */
  synchronized Script compile(Context context) {
    if (compiled == null) {
      compiled = reportingSyntax(() -> context.compileString(wrapped(), name, 1, null));
    }
    return compiled;
  }

  AstRoot parse(Context context) {
    CompilerEnvirons settings = new CompilerEnvirons();
    settings.initFromContext(context);
    return reportingSyntax(() -> new Parser(settings).parse(wrapped(), name, 1));
  }

  private String wrapped() {
    return HEAD + (text.startsWith("#!") ? "//" : "") + text + (main ? TAIL : "\n})");
  }

  private <T> T reportingSyntax(Supplier<T> step) {
    try {
      return step.get();
    } catch (EvaluatorException e) {
      // What is left open shows only in the line that was added after the last.
      long line = Math.max(1, Math.min(e.lineNumber(), text.lines().count()));
      String source = text.lines().skip(line - 1).findFirst().orElse("");
      String hint =
          source.matches("(.*[\\s=(])?(class|async|await|import|export)\\s.*")
              ? "\nScripts have no classes, async functions or ES modules. Use functions, promises and require."
              : "";
      throw new StartException(name + ":" + line + ": SyntaxError: " + e.details() + hint, e);
    }
  }
}
