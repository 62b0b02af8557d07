package dev.telestion.services.support;

import dev.telestion.common.ServiceFailure;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a size as the launcher's options spell it. */
public final class ByteSize {
  private static final Pattern SIZE = Pattern.compile("(\\d{1,18}) ?(B|KiB|MiB|GiB|TiB)?");
  private static final List<String> UNITS = List.of("B", "KiB", "MiB", "GiB", "TiB");

  private ByteSize() {}

  public static long parse(String key, String text, long largest) {
    Matcher match = SIZE.matcher(text.strip());
    if (!match.matches()) {
      throw new ServiceFailure(key + " must be a size such as 4096, 64KiB or 10MiB");
    }
    int shift = match.group(2) == null ? 0 : 10 * UNITS.indexOf(match.group(2));
    long number = Long.parseLong(match.group(1));
    if (number == 0 || number > largest >> shift) {
      throw new ServiceFailure(key + " must be between 1 and " + largest + " bytes");
    }
    return number << shift;
  }
}
