package dev.telestion.deploy.member;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One run of one member. No method blocks, and no future is bounded in time: whoever starts an
 * instance also stops or kills it, even if it did not start or has ended.
 */
public interface MemberRun {
  CompletableFuture<Void> started();

  /** Completes if it ends by itself, exceptionally if that is a failure. */
  CompletableFuture<Void> ended();

  /** Asks it to stop. Completes when it is gone, exceptionally if it did not go cleanly. */
  CompletableFuture<Void> stop();

  /** Takes away whatever can be taken from it, without asking. */
  CompletableFuture<Void> kill();

  /** How many threads it holds that no kill could take from it. Ask after the kill. */
  default int stuckThreads() {
    return 0;
  }

  /** The process that it runs in, if it has one of its own by now. */
  default @Nullable Long pid() {
    return null;
  }
}
