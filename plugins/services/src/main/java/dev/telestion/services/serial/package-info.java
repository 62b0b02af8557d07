/**
 * Linux serial ports, through the C library. The Java libraries for them cannot take back a write
 * that flow control holds, and jSerialComm makes the whole process ignore SIGHUP.
 */
@NullMarked
package dev.telestion.services.serial;

import org.jspecify.annotations.NullMarked;
