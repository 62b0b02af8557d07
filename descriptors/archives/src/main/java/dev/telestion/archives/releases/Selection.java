package dev.telestion.archives.releases;

import org.jspecify.annotations.Nullable;

/**
 * How a version came to be chosen.
 *
 * @param proven whether it had passed its trial by then
 * @param fallbackReason why it was chosen over a newer one, if it was
 * @param hostProblem why its host could not be asked for a newer one, if so
 */
public record Selection(
    boolean proven, @Nullable String fallbackReason, @Nullable String hostProblem) {}
