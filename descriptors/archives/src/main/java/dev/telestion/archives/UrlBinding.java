package dev.telestion.archives;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.telestion.common.http.Origin;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;

/** The URLs in the notation by which a signature says where its archive may be published. */
public final class UrlBinding {

  private UrlBinding() {}

  /** Whether the notation names this URL, however each is spelled. The query does not count. */
  static boolean names(String notation, URI url) {
    try {
      return comparable(parse(notation)).equals(comparable(url));
    } catch (IllegalArgumentException noUrl) {
      return false;
    }
  }

  /**
   * The URL as it goes into a signature: without the login and the query, which may be secret.
   *
   * @throws IllegalArgumentException unless it is an http or https URL
   */
  public static String spell(String url) {
    return Origin.resource(parse(url));
  }

  /** People paste whole identifiers, so a ::NAME at the end is left out. */
  private static URI parse(String url) {
    try {
      return URI.create(
          new URI(url.strip().replaceFirst("::[^/\\]]*$", "").replace(" ", "%20")).toASCIIString());
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException("it is not an http or https URL", e);
    }
  }

  /** Dot segments stay, since a host may read them in another way than we would. */
  private static List<String> comparable(URI url) {
    List<String> parts = new ArrayList<>(List.of(Origin.of(url).toString()));
    for (String segment : Origin.path(url).split("/", -1)) {
      parts.add(URLDecoder.decode(segment.replace("+", "%2B"), ISO_8859_1));
    }
    return parts;
  }
}
