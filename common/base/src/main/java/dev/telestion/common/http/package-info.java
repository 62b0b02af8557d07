/** Logins, proxies and dates, for downloads and the HTTP forwarder alike. */
@NullMarked
package dev.telestion.common.http;

import org.jspecify.annotations.NullMarked;
