/**
 * Keys, policy and signature checks. Nothing here touches the network or reads the clock itself.
 */
@NullMarked
package dev.telestion.archives.trust;

import org.jspecify.annotations.NullMarked;
