package dev.telestion.runtimes.javascript;

import dev.telestion.common.StartException;
import dev.telestion.common.UserFacingException;
import org.mozilla.javascript.RhinoException;
import org.mozilla.javascript.ScriptStackElement;
import org.mozilla.javascript.WrappedException;

/** Failures in the script's terms: its files and lines, and none of Rhino's frames. */
final class ScriptErrors {
  private static final int MOST_FRAMES = 10;

  private ScriptErrors() {}

  static StartException of(RhinoException failure) {
    String details =
        failure instanceof WrappedException wrapped
            ? describe(wrapped.getWrappedException())
            : failure.details();
    StringBuilder message = new StringBuilder();
    ScriptStackElement[] frames = failure.getScriptStack(MOST_FRAMES, null);
    if (failure.sourceName() != null) {
      message.append(failure.sourceName()).append(':').append(failure.lineNumber()).append(": ");
    }
    message.append(details);
    for (int i = 0; frames.length > 1 && i < frames.length; i++) {
      message
          .append("\n  at ")
          .append(frames[i].functionName == null ? "" : frames[i].functionName + " ");
      message.append(frames[i].fileName).append(':').append(frames[i].lineNumber);
    }
    return new StartException(message.toString());
  }

  private static String describe(Throwable thrown) {
    return thrown instanceof UserFacingException
        ? String.valueOf(thrown.getMessage())
        : thrown.toString();
  }
}
