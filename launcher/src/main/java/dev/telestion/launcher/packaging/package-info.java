/**
 * Completes the installation and packs it. The build runs this; the launcher's jar leaves it out.
 */
@NullMarked
package dev.telestion.launcher.packaging;

import org.jspecify.annotations.NullMarked;
