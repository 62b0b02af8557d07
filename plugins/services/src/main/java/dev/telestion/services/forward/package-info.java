/** Forwarding messages to an HTTP server, through a spool on disk. */
@NullMarked
package dev.telestion.services.forward;

import org.jspecify.annotations.NullMarked;
