package dev.telestion.services.link;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** The datagrams that Linux discarded for a socket; none on a system that does not tell. */
final class SystemDrops {
  private static final List<Path> TABLES =
      List.of(Path.of("/proc/net/udp"), Path.of("/proc/net/udp6"));
  private static final int LOCAL_ADDRESS = 1;
  private static final int DROPS = 12;

  private final InetSocketAddress local;
  private final String port;
  private long seen;

  SystemDrops(InetSocketAddress local) {
    this.local = local;
    this.port = ":" + HexFormat.of().withUpperCase().toHexDigits((short) local.getPort());
  }

  /** Blocks. */
  long sinceLastLook() {
    long before = seen;
    for (Path table : TABLES) {
      try (Stream<String> rows = Files.lines(table)) {
        seen =
            rows.filter(row -> row.contains(port))
                .map(row -> row.strip().split(" +"))
                .filter(columns -> columns.length > DROPS && isOurs(columns[LOCAL_ADDRESS]))
                .mapToLong(columns -> Long.parseLong(columns[DROPS]))
                .reduce(seen, Math::max);
      } catch (IOException | UncheckedIOException e) {
        // Not Linux, or no IPv6.
      }
    }
    return seen - before;
  }

  /** The table spells an address as 32-bit words in the machine's byte order. */
  private boolean isOurs(String column) {
    if (!column.endsWith(port)) {
      return false;
    }
    ByteBuffer address =
        ByteBuffer.allocate(column.indexOf(':') / 2).order(ByteOrder.nativeOrder());
    for (int i = 0; address.hasRemaining(); i += 8) {
      address.putInt(HexFormat.fromHexDigits(column, i, i + 8));
    }
    try {
      return InetAddress.getByAddress(address.array()).equals(local.getAddress());
    } catch (UnknownHostException e) {
      return false;
    }
  }
}
