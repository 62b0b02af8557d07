/** How the API reaches whoever runs a service. Internal: it may change in any release. */
@NullMarked
package dev.telestion.api.host;

import org.jspecify.annotations.NullMarked;
