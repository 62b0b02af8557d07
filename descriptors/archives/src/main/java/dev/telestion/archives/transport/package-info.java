/** Blocking HTTP downloads over Vert.x: TLS, redirects, logins, proxies, retry and resume. */
@NullMarked
package dev.telestion.archives.transport;

import org.jspecify.annotations.NullMarked;
