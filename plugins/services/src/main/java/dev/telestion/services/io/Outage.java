package dev.telestion.services.io;

import dev.telestion.api.WithSupervision;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Paces the attempts to reach a peer, shows an outage in the status, and logs it once rather than
 * once an attempt.
 */
public final class Outage {
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 2000;
  private static final long STABLE_NANOS = TimeUnit.SECONDS.toNanos(2);
  private static final long REMINDER_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final WithSupervision service;
  private final Logger logger;
  private final String peer;
  private long pause = FIRST_PAUSE_MILLIS;
  private boolean up;
  private long since;
  private String logged = "";

  public Outage(WithSupervision service, String peer) {
    this.service = service;
    this.logger = LoggerFactory.getLogger(service.getClass());
    this.peer = peer;
  }

  public void ended() {
    if (!up) {
      logger.info("Reached {}", peer);
      service.reportOutage(null);
      up = true;
      since = System.nanoTime();
    }
  }

  /** Returns the milliseconds to wait before the next attempt. */
  public long failed(String problem) {
    long now = System.nanoTime();
    if (up && now - since > STABLE_NANOS) {
      pause = FIRST_PAUSE_MILLIS; // Not for a peer that accepts and hangs up at once.
    }
    if (up || !problem.equals(logged) || now - since > REMINDER_NANOS) {
      logger.warn("{} {}: {}; trying again", up ? "Lost" : "Cannot reach", peer, problem);
      service.reportOutage("Cannot reach " + peer + ": " + problem);
      logged = problem;
      since = now;
    }
    up = false;
    long wait = pause;
    pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
    return wait;
  }
}
