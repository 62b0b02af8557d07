/** The commands for the operator's trust store and cache. */
@NullMarked
package dev.telestion.launcher.cli.stores;

import org.jspecify.annotations.NullMarked;
