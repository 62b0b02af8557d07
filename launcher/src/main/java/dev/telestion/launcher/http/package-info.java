/** What {@code --http} serves: probes, status, metrics and the live page. */
@NullMarked
package dev.telestion.launcher.http;

import org.jspecify.annotations.NullMarked;
