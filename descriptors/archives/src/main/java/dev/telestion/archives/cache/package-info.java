/** The cache folder, which several processes share and any of which may be killed at any moment. */
@NullMarked
package dev.telestion.archives.cache;

import org.jspecify.annotations.NullMarked;
