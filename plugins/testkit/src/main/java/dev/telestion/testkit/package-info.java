/**
 * Runs services in JUnit 5 tests as the launcher would. Start with {@link
 * dev.telestion.testkit.TestStation}.
 */
@NullMarked
package dev.telestion.testkit;

import org.jspecify.annotations.NullMarked;
