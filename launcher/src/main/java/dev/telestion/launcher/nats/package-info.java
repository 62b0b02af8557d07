/** The launcher's one connection to NATS, and the health replies that it gives for services. */
@NullMarked
package dev.telestion.launcher.nats;

import org.jspecify.annotations.NullMarked;
