/** Services to try Telestion with: a greeting, a simulated flight and a monitor. */
@NullMarked
package dev.telestion.services.demo;

import org.jspecify.annotations.NullMarked;
