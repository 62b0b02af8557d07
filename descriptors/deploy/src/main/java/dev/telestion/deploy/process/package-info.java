/** A verticle in a JVM of its own, and the wire that puts it on the launcher's event bus. */
@NullMarked
package dev.telestion.deploy.process;

import org.jspecify.annotations.NullMarked;
