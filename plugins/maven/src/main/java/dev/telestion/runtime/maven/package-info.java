/** Fetches Maven artifacts with their dependencies. */
@NullMarked
package dev.telestion.runtime.maven;

import org.jspecify.annotations.NullMarked;
