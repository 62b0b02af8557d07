/** The publisher's side: reproducible archives, new keys and signatures. */
@NullMarked
package dev.telestion.archives.publish;

import org.jspecify.annotations.NullMarked;
