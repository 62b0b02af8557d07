package dev.telestion.launcher.nats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class IncomingFilterTest {
  private static String filtered(String stream, Random random) throws IOException {
    ByteArrayInputStream socket = new ByteArrayInputStream(stream.getBytes(ISO_8859_1));
    int longest = 1 + random.nextInt(random.nextBoolean() ? 4 : 100_000);
    IncomingFilter filter =
        new IncomingFilter(
            (bytes, offset, length) ->
                socket.read(bytes, offset, Math.min(length, 1 + random.nextInt(longest))));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    byte[] block = new byte[1 + random.nextInt(5000)];
    for (int length = 0; length >= 0; length = filter.read(block, 0, block.length)) {
      out.write(block, 0, length);
    }
    return out.toString(ISO_8859_1);
  }

  private static String withHeaders(String headers, String body) {
    return "HMSG sat.tc 1 reply "
        + headers.length()
        + " "
        + (headers.length() + body.length())
        + "\r\n"
        + headers
        + body
        + "\r\n";
  }

  @Property(seed = "17", tries = 300)
  void onlyHeadersThatTheClientWouldDieOfAreChanged(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    StringBuilder sent = new StringBuilder();
    StringBuilder expected = new StringBuilder();
    for (int i = random.nextInt(12); i >= 0; i--) {
      String body =
          "HMSG x 1 9 9\r\n\u00ff".repeat(random.nextInt(random.nextInt(8) == 0 ? 9000 : 3));
      String fine =
          List.of(
                  "PING\r\n",
                  "MSG a 1 " + body.length() + "\r\n" + body + "\r\n",
                  withHeaders("NATS/1.0\r\nA: b\r\n\r\n", body),
                  withHeaders("NATS/1.0 503\r\n\r\n", ""))
              .get(random.nextInt(4));
      sent.append(fine)
          .append(withHeaders("NATS/1.0\r\nSite: And\u00c3\u00b8ya\r\nno header\r\n\r\n", body))
          .append(withHeaders("junk", body));
      expected
          .append(fine)
          .append(withHeaders("NATS/1.0\r\nSite: And%C3%B8ya\r\n\r\n", body))
          .append(withHeaders("NATS/1.0\r\n\r\n", body));
    }

    assertThat(filtered(sent.toString(), random).equals(expected.toString())).isTrue();
  }
}
