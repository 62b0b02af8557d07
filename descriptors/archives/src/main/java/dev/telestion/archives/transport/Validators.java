package dev.telestion.archives.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.http.HttpTimes;
import dev.telestion.common.http.Origin;
import io.vertx.core.MultiMap;
import java.net.URI;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What lets a host say that a stored response is still current (RFC 9110, 8.8).
 *
 * @param source a hash of the URL that answered after all redirects. Validators hold for that URL
 *     alone, and a redirect may lead elsewhere tomorrow.
 */
public record Validators(String source, @Nullable String etag, @Nullable String lastModified) {
  public static final Validators NONE = new Validators("", null, null);

  static Validators of(URI url, MultiMap headers) {
    return new Validators(sourceOf(url), header(headers, "ETag"), header(headers, "Last-Modified"));
  }

  // The hash hides the tokens in a path or query.
  private static String sourceOf(URI url) {
    String query = SignedUrls.queryWithoutSignature(url);
    return UUID.nameUUIDFromBytes(
            (Origin.resource(url) + (query.isEmpty() ? "" : "?" + query)).getBytes(UTF_8))
        .toString();
  }

  private static @Nullable String header(MultiMap headers, String name) {
    String value = headers.get(name);
    return isSendable(value) ? value : null;
  }

  private static boolean isSendable(@Nullable String value) {
    return value != null
        && !value.isBlank()
        && value.length() <= 1024
        && value.equals(value.strip())
        && value.chars().allMatch(c -> c >= ' ' && c < 127);
  }

  /** Makes a request to the URL conditional, if these are its validators. */
  boolean addConditions(URI url, MultiMap request) {
    if (!source.equals(sourceOf(url))) {
      return false;
    }
    if (isSendable(etag)) {
      request.set("If-None-Match", etag);
    }
    if (isSendable(lastModified)) {
      request.set("If-Modified-Since", lastModified);
    }
    return isSendable(etag) || isSendable(lastModified);
  }

  /** Asks the URL for the rest of the response that these strong validators came with. */
  boolean addRange(URI url, long offset, MultiMap request) {
    String validator = etag != null ? etag : lastModified;
    if (offset == 0 || !isSendable(validator) || !source.equals(sourceOf(url))) {
      return false;
    }
    request.set("Range", "bytes=" + offset + "-").set("If-Range", validator);
    return true;
  }

  /** These, if they are strong enough to join two parts of a response (RFC 9110, 13.1.5). */
  Validators ifStrong(@Nullable String date) {
    if (etag != null) {
      return etag.startsWith("W/") ? NONE : this;
    }
    Optional<Instant> modified = HttpTimes.date(lastModified);
    // A file changed within the second of the response could change again under the same date.
    boolean settled =
        modified.isPresent() && HttpTimes.date(date).filter(modified.get()::isBefore).isPresent();
    return settled ? this : NONE;
  }

  /** Whether a partial response's validators leave open that it continues this one. */
  boolean agreeWith(Validators other) {
    return etag != null
        ? other.etag == null || etag.equals(other.etag)
        : other.lastModified == null || other.lastModified.equals(lastModified);
  }
}
