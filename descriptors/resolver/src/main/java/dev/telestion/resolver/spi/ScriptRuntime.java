package dev.telestion.resolver.spi;

/** The service that {@code lib/runtimes/javascript} provides. */
public interface ScriptRuntime {
  /** Reads and parses a script, with the files that it requires, and runs none of them. */
  LoadedSource.Script load(Sources sources);
}
