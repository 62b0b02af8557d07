/** The publisher's commands: new, pack, keygen, sign and verify. */
@NullMarked
package dev.telestion.launcher.cli.publish;

import org.jspecify.annotations.NullMarked;
