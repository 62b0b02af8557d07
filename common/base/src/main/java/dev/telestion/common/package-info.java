/** What every module needs: the kinds of error, threads, sizes and durations, durable files. */
@NullMarked
package dev.telestion.common;

import org.jspecify.annotations.NullMarked;
