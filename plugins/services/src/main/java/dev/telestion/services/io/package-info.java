/** Reaching disks and peers without blocking an event loop. */
@NullMarked
package dev.telestion.services.io;

import org.jspecify.annotations.NullMarked;
