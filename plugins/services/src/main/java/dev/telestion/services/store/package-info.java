/**
 * The files that recordings and spools are made of. docs/bundled-services.md describes their bytes.
 */
@NullMarked
package dev.telestion.services.store;

import org.jspecify.annotations.NullMarked;
