package dev.telestion.launcher.supervisor;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Hears what happens to a member. An end or a failed start finds it in state STOPPED. */
interface MemberListener {
  void changed();

  /** One of its counters has moved. For any thread. */
  void stirred();

  void started(SupervisedMember supervised, Duration took);

  void didNotStart(SupervisedMember supervised, Throwable cause);

  /** It has failed while it ran, and is about to be stopped. */
  void failed(SupervisedMember supervised, String reason);

  /** It ended without being asked: cleanly, if there is no cause. */
  void ended(SupervisedMember supervised, @Nullable Throwable cause);

  /** It was asked to stop, and did so cleanly if there is no cause. */
  void stopped(SupervisedMember supervised, @Nullable Throwable cause);

  /** It counts as running, although it has not completed its start. */
  void startIsOpen(SupervisedMember supervised);

  /** A task has run to its end. */
  void finished(SupervisedMember supervised);
}
