package dev.telestion.runtime.javascript;

import dev.telestion.descriptors.runtime.Program;
import dev.telestion.descriptors.runtime.ScriptRuntime;
import dev.telestion.descriptors.runtime.Sources;

/** Scripts on Rhino. */
public final class RhinoRuntime implements ScriptRuntime {
  @Override
  public Program.Script load(Sources sources) {
    return new ScriptFiles(sources);
  }
}
