/** Loads the optional runtimes of the installation, each on first use. */
@NullMarked
package dev.telestion.launcher.installation;

import org.jspecify.annotations.NullMarked;
