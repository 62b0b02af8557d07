/** Joins launchers through Hazelcast. */
@NullMarked
package dev.telestion.runtimes.cluster;

import org.jspecify.annotations.NullMarked;
