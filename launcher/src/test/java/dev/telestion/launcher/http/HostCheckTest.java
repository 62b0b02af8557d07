package dev.telestion.launcher.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class HostCheckTest {
  @ParameterizedTest
  @NullSource
  @ValueSource(strings = {"localhost", "LocalHost.:9", "127.0.0.1:80", "[::1]:80", "Station:80"})
  void loopbackAnswersToItsOwnNames(String header) {
    assertThat(new HostCheck("station", true).allows(header)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"example.org", "localhost.example.org:80", "127.0.0.1.example.org", ""})
  void onlyAServerOnANetworkAnswersToOthers(String header) {
    assertThat(new HostCheck("127.0.0.1", true).allows(header)).isFalse();
    assertThat(new HostCheck("0.0.0.0", false).allows(header)).isTrue();
  }
}
