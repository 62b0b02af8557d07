package dev.telestion.launcher.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListenAddressTest {
  @ParameterizedTest
  @CsvSource({
    "8080, 127.0.0.1, 8080",
    ":8080, 127.0.0.1, 8080",
    "0.0.0.0:80, 0.0.0.0, 80",
    "localhost:65535, localhost, 65535",
    "[::1]:0, ::1, 0"
  })
  void theHostIsLoopbackUnlessOneIsGiven(String text, String host, int port) {
    assertThat(ListenAddress.parse(text)).isEqualTo(new ListenAddress(host, port));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "localhost", "65536", "-1", "::1:80", "http://localhost:80", "a:"})
  void anythingElseIsRefusedWithExamples(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ListenAddress.parse(text))
        .withMessageContaining("[::1]:8080");
  }

  @Property(seed = "7", tries = 3_000)
  void whatIsReadPrintsAsItReads(
      @ForAll @Chars({'[', ']', ':', '.', '%', '1', '9', 'a'}) @StringLength(max = 7) String text) {
    ListenAddress address;
    try {
      address = ListenAddress.parse(text);
    } catch (IllegalArgumentException e) {
      assertThat(e).hasMessageStartingWith("expected a port");
      return;
    }
    assertThat(ListenAddress.parse(address.toString())).isEqualTo(address);
  }
}
