package dev.telestion.runtimes.javascript;

import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.ScriptRuntime;
import dev.telestion.resolver.spi.Sources;

/** Scripts on Rhino. */
public final class RhinoRuntime implements ScriptRuntime {
  @Override
  public LoadedSource.Script load(Sources sources) {
    return new ScriptFiles(sources);
  }
}
