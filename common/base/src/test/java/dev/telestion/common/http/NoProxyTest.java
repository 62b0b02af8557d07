package dev.telestion.common.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoProxyTest {
  @ParameterizedTest
  @CsvSource({
    "*, https://example.org, true",
    "Example.org, https://dl.example.org, true",
    ".example.org, https://example.org, true",
    "*.example.org, https://dl.example.org, true",
    "example.org, https://badexample.org, false",
    "example.org:443, https://example.org, true",
    "example.org:8443, https://example.org, false",
    "ground_station, http://ground_station:81, true",
    "192.0.2.0/25, http://192.0.2.127, true",
    "192.0.2.0/25, http://192.0.2.128, false",
    "2.1, http://192.0.2.1, false",
    "::1, http://[::1]:8080, true",
    "[::1]:8080, http://[::1]:8080, true",
    "2001:db8::/32, http://[2001:db8::7], true",
    "'', http://example.org, false"
  })
  void coversDomainsAddressesAndRanges(String list, URI url, boolean covered) {
    assertThat(NoProxy.covers(list, Origin.of(url))).isEqualTo(covered);
  }
}
