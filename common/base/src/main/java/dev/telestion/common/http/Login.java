package dev.telestion.common.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.BadInputException;
import java.net.URI;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;

/** The headers of a login. {@code toString} does not show them. */
public record Login(Map<String, String> headers) {
  private Login(String authorization) {
    this(Map.of("Authorization", authorization));
  }

  public static Login basic(String user, String password) {
    return new Login(
        "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8)));
  }

  public static Login bearer(String token) {
    String bare = token.strip();
    if (!bare.chars().allMatch(c -> c >= ' ' && c < 127)) {
      throw new BadInputException(
          "TELESTION_AUTH_TOKEN holds a line break or another character that no token has. Set it again.");
    }
    return new Login("Bearer " + bare);
  }

  /** The user and password written into a URL, if any. */
  public static Optional<Map.Entry<String, String>> userInfo(URI url) {
    String authority = requireNonNullElse(url.getRawAuthority(), "");
    int at = authority.lastIndexOf('@');
    if (at < 0) {
      return Optional.empty();
    }
    String[] parts = authority.substring(0, at).replace("+", "%2B").split(":", 2);
    return Optional.of(
        Map.entry(
            URLDecoder.decode(parts[0], UTF_8),
            parts.length > 1 ? URLDecoder.decode(parts[1], UTF_8) : ""));
  }

  @Override
  public String toString() {
    return "Login";
  }

  public static boolean isValidHeader(String name, String value) {
    return name.matches("[\\w!#$%&'*+.^`|~-]+") && value.matches("[\\t -~]*");
  }
}
