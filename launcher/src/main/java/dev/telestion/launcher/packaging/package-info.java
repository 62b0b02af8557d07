/** The generated parts of the packages. The launcher's jar leaves this package out. */
@NullMarked
package dev.telestion.launcher.packaging;

import org.jspecify.annotations.NullMarked;
