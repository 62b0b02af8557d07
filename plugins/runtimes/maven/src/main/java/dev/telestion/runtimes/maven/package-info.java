/** Fetches Maven artifacts with their dependencies. */
@NullMarked
package dev.telestion.runtimes.maven;

import org.jspecify.annotations.NullMarked;
