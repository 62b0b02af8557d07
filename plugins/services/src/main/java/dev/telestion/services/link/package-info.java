/** Links to radios and modems: UDP datagrams and framed TCP streams. */
@NullMarked
package dev.telestion.services.link;

import org.jspecify.annotations.NullMarked;
