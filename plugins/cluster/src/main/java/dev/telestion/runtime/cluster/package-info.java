/** Joins launchers through Hazelcast. */
@NullMarked
package dev.telestion.runtime.cluster;

import org.jspecify.annotations.NullMarked;
