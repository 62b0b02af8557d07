package dev.telestion.launcher.log;

import org.slf4j.bridge.SLF4JBridgeHandler;

/** What {@code java.util.logging} instantiates to configure itself, if anything ever uses it. */
public final class JulBridge {
  public JulBridge() {
    SLF4JBridgeHandler.install();
    // It would not pass on what is below its own level. Ours decides for each member.
    if (Log.get().levels().wantsDetail()) {
      java.util.logging.LogManager.getLogManager()
          .getLogger("")
          .setLevel(java.util.logging.Level.ALL);
    }
  }
}
