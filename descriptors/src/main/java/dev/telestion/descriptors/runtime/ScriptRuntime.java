package dev.telestion.descriptors.runtime;

/** The service that {@code lib/runtimes/javascript} provides. */
public interface ScriptRuntime {
  /** Reads and parses a script, with the files that it requires, and runs none of them. */
  Program.Script load(Sources sources);
}
