package dev.telestion.common;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Linux's lists of the sockets in this network namespace; empty on a system without them. Blocks.
 */
public enum SocketTable {
  TCP,
  UDP;

  private static final String LISTENING = "0A";

  /** One socket. The columns are those of proc_net(5). */
  public record Row(List<String> columns) {
    public InetSocketAddress local() {
      return address(columns.get(1));
    }

    public InetSocketAddress remote() {
      return address(columns.get(2));
    }

    public boolean isListening() {
      return columns.get(3).equals(LISTENING);
    }

    /** The bytes that were written and that the peer has not acknowledged. */
    public long unacknowledged() {
      return Long.parseLong(columns.get(4).substring(0, 8), 16);
    }

    /** How many retransmissions and probes in a row the peer has left unanswered. */
    public long unanswered() {
      return Long.parseLong(columns.get(6), 16) + Long.parseLong(columns.get(8));
    }

    public long owner() {
      return Long.parseLong(columns.get(7));
    }

    public String inode() {
      return columns.get(9);
    }

    /** For UDP, the datagrams that the system has discarded. */
    public long drops() {
      return Long.parseLong(columns.get(12));
    }
  }

  /** The sockets with this local port. */
  public List<Row> onPort(int port) {
    String suffix = ":" + HexFormat.of().withUpperCase().toHexDigits((short) port);
    List<Row> rows = new ArrayList<>();
    for (String family : List.of("", "6")) {
      try (Stream<String> lines =
          Files.lines(Path.of("/proc/net/" + name().toLowerCase(Locale.ROOT) + family))) {
        lines
            .filter(line -> line.contains(suffix))
            .map(line -> List.of(line.strip().split(" +")))
            .filter(columns -> columns.size() > 9 && columns.get(1).endsWith(suffix))
            .map(Row::new)
            .forEach(rows::add);
      } catch (IOException | UncheckedIOException e) {
        // Not Linux, or no IPv6.
      }
    }
    return rows;
  }

  /** The table spells an address as 32-bit words in the machine's byte order. */
  private static InetSocketAddress address(String column) {
    int colon = column.indexOf(':');
    ByteBuffer bytes = ByteBuffer.allocate(colon / 2).order(ByteOrder.nativeOrder());
    for (int i = 0; i < colon; i += 8) {
      bytes.putInt(HexFormat.fromHexDigits(column, i, i + 8));
    }
    try {
      return new InetSocketAddress(
          InetAddress.getByAddress(bytes.array()),
          HexFormat.fromHexDigits(column, colon + 1, column.length()));
    } catch (UnknownHostException e) {
      throw new UncheckedIOException(e);
    }
  }
}
