/**
 * What services are written against: {@link dev.telestion.api.TelestionVerticle}, {@link
 * dev.telestion.api.JsonMessage} and the traits, whose names start with {@code With}. Everything
 * public in this package keeps working in every later release.
 */
@NullMarked
package dev.telestion.api;

import org.jspecify.annotations.NullMarked;
