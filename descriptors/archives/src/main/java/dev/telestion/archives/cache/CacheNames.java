package dev.telestion.archives.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.http.Origin;
import dev.telestion.config.Secrets;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;

/** The file name under which the cache keeps what came from a URL. It holds no secret. */
final class CacheNames {
  private static final int LONGEST = 200;
  private static final int HASH_DIGITS = 32;

  private CacheNames() {}

  /** The percent-encoded URL, with a hash in place of its query and of what is too long. */
  static String of(URI url) {
    String query = url.getRawQuery();
    return encode(resource(url) + (query == null ? "" : "?" + hash(query)));
  }

  static String withoutQuery(URI url) {
    return encode(resource(url));
  }

  /** The URL as far as the name gives it, fit to print. */
  static String decode(String name) {
    try {
      return Secrets.redactUrls(URLDecoder.decode(name, UTF_8)).replaceAll("\\p{Cc}", "?");
    } catch (IllegalArgumentException e) {
      return Secrets.MASK;
    }
  }

  static boolean isOfUrl(String name) {
    return name.startsWith("http%3A%2F%2F")
        || name.startsWith("https%3A%2F%2F")
        || name.startsWith("file%3A%2F");
  }

  static String hash(String text) {
    return HashedFile.sha256Of(text.getBytes(UTF_8)).substring(0, HASH_DIGITS);
  }

  private static String resource(URI url) {
    return "file".equals(url.getScheme()) ? url.toString() : Origin.resource(url);
  }

  private static String encode(String text) {
    String name = URLEncoder.encode(text, UTF_8);
    if (name.length() <= LONGEST) {
      return name;
    }
    int cut = LONGEST - HASH_DIGITS - 1;
    int escape = name.lastIndexOf('%', cut - 1);
    return name.substring(0, escape >= cut - 2 ? escape : cut) + "-" + hash(text);
  }
}
