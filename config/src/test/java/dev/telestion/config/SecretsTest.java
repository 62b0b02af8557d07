package dev.telestion.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          https://me:pw@host:8443/a.zip               | https://***@host:8443/a.zip
          https://me:p@w@host/a@b                     | https://***@host/a@b
          nats://me:p/w@host:4222                     | nats://***@host:4222
          nats://tok@a:4222,nats://u:p@b:4222         | nats://***@a:4222,nats://***@b:4222
          me:pw@host:4222                             | ***@host:4222
          https://host/a.zip?sig=x/y&n=1::decoder     | https://host/a.zip?sig=***&n=***::decoder
          https://host/a.zip?c2VjcmV0==               | https://host/a.zip?***
          Cannot reach https://host/a?t=x. Try again. | Cannot reach https://host/a?t=***. Try again.
          https://[::1]:8443/a@b.zip                  | https://[::1]:8443/a@b.zip
          tok@host:4222                               | ***@host:4222
          ops@example.org                             | ops@example.org
          """)
  void userInfoAndQueryValuesAreMasked(String text, String masked) {
    assertThat(Secrets.redactUrls(text)).isEqualTo(masked);
    assertThat(Secrets.redactUrls(masked)).isEqualTo(masked);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "NATS_PASSWORD",
        "keyPassphrase",
        "client-secret",
        "AUTH_TOKEN",
        "credentials",
        "API_KEY",
        "apiKey",
        "private key"
      })
  void theseNamesAreSecret(String name) {
    assertThat(Secrets.isSecretName(name)).isTrue();
  }

  @Test
  void otherNamesAreNot() {
    assertThat(Secrets.isSecretName("CONFIG_KEY")).isFalse();
    assertThat(Secrets.isSecretName("nextPass")).isFalse();
  }

  @Test
  void aVeryLongUrlIsMaskedToo() {
    assertThat(Secrets.redactUrls("https://h/?a=" + "x".repeat(1 << 20)))
        .isEqualTo("https://h/?a=***");
  }

  @Test
  void thePasswordOfAUrlIsASecretWithoutItsUrlToo() {
    Layer layer =
        Layer.of(Layer.Kind.FILE, "f", List.of("urls"), "a://me:p:w@h:1/x,b://git@h:2 c://h:3/a@b");
    assertThat(Configuration.merge(List.of(layer)).secrets().texts()).containsExactly("p:w");
  }
}
