/**
 * A member's JVM on the Vert.x 5 that the service brings. These classes are compiled against Vert.x
 * 4, and use only the public API that both versions have.
 */
@NullMarked
package dev.telestion.launcher.member.five;

import org.jspecify.annotations.NullMarked;
