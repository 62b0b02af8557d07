/** The main of a member's own JVM. */
@NullMarked
package dev.telestion.launcher.member;

import org.jspecify.annotations.NullMarked;
