/** Loads the optional runtimes of the installation, each on first use. */
@NullMarked
package dev.telestion.launcher.runtimes;

import org.jspecify.annotations.NullMarked;
