/** What {@code export} writes. */
@NullMarked
package dev.telestion.launcher.messages;

import org.jspecify.annotations.NullMarked;
