package dev.telestion.runtimes.javascript;

import org.mozilla.javascript.Context;
import org.mozilla.javascript.ContextFactory;

/** How Rhino is set up, for parsing and for running. */
class Engine extends ContextFactory {
  private static final int MAX_CALL_DEPTH = 10_000;

  @Override
  protected Context makeContext() {
    Context context = super.makeContext();
    context.setLanguageVersion(Context.VERSION_ECMASCRIPT);
    // The interpreter starts sooner, and ends an endless recursion with an error that has a line.
    context.setInterpretedMode(true);
    context.setMaximumInterpreterStackDepth(MAX_CALL_DEPTH);
    context.setTrackUnhandledPromiseRejections(true);
    return context;
  }

  @Override
  protected boolean hasFeature(Context context, int feature) {
    // executeBlocking runs a script's functions on another thread.
    return feature == Context.FEATURE_THREAD_SAFE_OBJECTS
        || feature == Context.FEATURE_LOCATION_INFORMATION_IN_ERROR
        || super.hasFeature(context, feature);
  }
}
