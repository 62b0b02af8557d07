/** What a run of any kind offers to its supervisor, and needs from it. */
@NullMarked
package dev.telestion.deploy.member;

import org.jspecify.annotations.NullMarked;
