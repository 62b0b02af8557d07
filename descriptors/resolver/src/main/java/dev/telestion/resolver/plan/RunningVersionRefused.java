package dev.telestion.resolver.plan;

import dev.telestion.common.RefusedException;

/** The version in force no longer passes, and no other can take its place. */
public final class RunningVersionRefused extends RefusedException {
  RunningVersionRefused(RefusedException refusal) {
    super(refusal + "\nThat is the version that was running.", refusal);
  }
}
