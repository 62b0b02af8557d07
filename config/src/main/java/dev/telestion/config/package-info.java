/** Reads JSON as people save it: layers, origins, secrets and schema checks. */
@NullMarked
package dev.telestion.config;

import org.jspecify.annotations.NullMarked;
