package dev.telestion.common.http;

import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Locale;

/**
 * The {@code no_proxy} list: {@code *}, domains, addresses and CIDR ranges, with optional ports.
 */
final class NoProxy {
  private NoProxy() {}

  static boolean covers(String list, Origin origin) {
    return Arrays.stream(list.toLowerCase(Locale.ROOT).split("[,\\s]+"))
        .anyMatch(entry -> !entry.isEmpty() && matches(entry, origin));
  }

  private static boolean matches(String entry, Origin origin) {
    if (entry.equals("*")) {
      return true;
    }
    String port = ":" + origin.port();
    String pattern =
        entry.endsWith(port) && !NetUtil.isValidIpV6Address(entry)
            ? entry.substring(0, entry.length() - port.length())
            : entry;
    byte[] address = NetUtil.createByteArrayFromIpAddressString(origin.host());
    if (address != null) {
      return inRange(address, pattern);
    }
    String domain = pattern.replaceFirst("^\\*?\\.", "");
    return origin.host().equals(domain) || origin.host().endsWith("." + domain);
  }

  private static boolean inRange(byte[] address, String range) {
    String[] parts = range.split("/", 2);
    byte[] network =
        parts[0].isEmpty() ? null : NetUtil.createByteArrayFromIpAddressString(parts[0]);
    if (network == null
        || network.length != address.length
        || (parts.length > 1 && !parts[1].matches("[0-9]{1,3}"))) {
      return false;
    }
    int hostBits = parts.length > 1 ? address.length * 8 - Integer.parseInt(parts[1]) : 0;
    return new BigInteger(1, address).xor(new BigInteger(1, network)).bitLength() <= hostBits;
  }
}
