package dev.telestion.services.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.UUID;

/** Makes a service's name safe as part of a file's name. */
public final class FileNames {
  private static final int LONGEST = 100;

  private FileNames() {}

  /** Different names stay different, and none leaves its folder. */
  public static String of(String name) {
    String encoded = URLEncoder.encode(name, UTF_8).replace("*", "%2A").replaceFirst("^\\.", "%2E");
    return encoded.length() <= LONGEST && !encoded.isEmpty()
        ? encoded
        : UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
  }
}
