/** The machinery behind the API. It may change in any release. */
@NullMarked
package dev.telestion.api.internal;

import org.jspecify.annotations.NullMarked;
