package dev.telestion.runtimes.javascript;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.StartException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.mozilla.javascript.Context;
import org.mozilla.javascript.Function;
import org.mozilla.javascript.ScriptRuntime;
import org.mozilla.javascript.Scriptable;
import org.mozilla.javascript.ScriptableObject;

/** The CommonJS modules of one instance of a script. Each runs once. */
final class Modules {
  private static final String EXPORTS = "exports";

  private final ScriptContext script;
  private final ScriptFiles files;
  private final Map<ScriptFile, Scriptable> loaded = new ConcurrentHashMap<>();
  private @Nullable Object mainScope;

  Modules(ScriptContext script, ScriptFiles files) {
    this.script = script;
    this.files = files;
  }

  void runMain() {
    mainScope = run(files.main());
  }

  /** A function that the main script declares or exports. */
  Optional<Function> hook(String name) {
    Object found = mainScope instanceof Function lookUp ? script.invoke(lookUp, name) : null;
    if (!(found instanceof Function) && exportsOf(files.main()) instanceof Scriptable exports) {
      found = ScriptableObject.getProperty(exports, name);
    }
    return found instanceof Function function ? Optional.of(function) : Optional.empty();
  }

  private @Nullable Object require(String id, ScriptFile from) {
    Optional<Class<?>> type = VertxModules.find(id, script.getApplicationClassLoader());
    if (type.isPresent()) {
      return new VertxObject(script, type.get());
    }
    try {
      ScriptFile file =
          files
              .find(id, from)
              .orElseThrow(() -> ScriptRuntime.constructError("Error", ScriptFiles.missing(id)));
      if (!loaded.containsKey(file)) {
        var unused = run(file);
      }
      return exportsOf(file);
    } catch (StartException e) {
      throw ScriptRuntime.constructError("Error", e.getMessage());
    }
  }

  private @Nullable Object exportsOf(ScriptFile file) {
    return ScriptableObject.getProperty(requireNonNull(loaded.get(file)), EXPORTS);
  }

  private @Nullable Object run(ScriptFile file) {
    Context context = Context.getCurrentContext();
    Scriptable module = script.newObject();
    Scriptable exports = script.newObject();
    module.put(EXPORTS, module, file.isJson() ? script.values.toScript(file.json()) : exports);
    // Before it runs, so that modules can require each other.
    loaded.put(file, module);
    if (file.isJson()) {
      return null;
    }
    Function require =
        script.function(
            "require",
            arguments -> require(Context.toString(ScriptContext.argument(arguments, 0)), file));
    require.put("main", require, loaded.get(files.main()));
    try {
      Function body = (Function) file.compile(context).exec(context, script.global, script.global);
      return body.call(
          context,
          script.global,
          exports,
          new Object[] {
            exports, require, module, file.path.toString(), String.valueOf(file.path.getParent())
          });
    } catch (RuntimeException e) {
      loaded.remove(file);
      throw e;
    }
  }
}
