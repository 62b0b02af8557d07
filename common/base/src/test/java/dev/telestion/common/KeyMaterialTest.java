package dev.telestion.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyMaterialTest {
  @ParameterizedTest
  @ValueSource(strings = {"RSA", "EC", "Ed25519", "Ed448"})
  void aKeyWithoutItsArmourIsNotQuoted(String algorithm) throws NoSuchAlgorithmException {
    byte[] key =
        KeyPairGenerator.getInstance(algorithm).generateKeyPair().getPrivate().getEncoded();
    String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(key);
    assertThat(KeyMaterial.quotable(text)).contains("the text of a key");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "client.key",
        "MissionData/2026/Aurora/Certificates/GroundStation/North/ClientKeyForTheHub"
      })
  void theNameOfAFileIsQuoted(String name) {
    assertThat(KeyMaterial.quotable(name)).isEqualTo(name);
  }
}
