/** The files that recordings and spools are made of. docs/file-formats.md describes their bytes. */
@NullMarked
package dev.telestion.services.store;

import org.jspecify.annotations.NullMarked;
