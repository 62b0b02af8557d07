package dev.telestion.runtimes.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import dev.telestion.common.BadInputException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Reads configurations only: none of them is started. */
class ClusterConfigTest {
  private static final String PHONE_HOME = "hazelcast.phone.home.enabled";

  private static Config read(String content) {
    return ClusterConfig.read(
        ("<hazelcast xmlns='http://www.hazelcast.com/schema/config'>" + content + "</hazelcast>")
            .getBytes(UTF_8),
        "cluster.xml");
  }

  @Test
  void phoneHomeAndCloudDetectionAreOffUnlessTheFileTurnsThemOn() {
    for (Config silent : List.of(ClusterConfig.withoutFile(), read(""))) {
      JoinConfig join = silent.getNetworkConfig().getJoin();
      assertThat(silent.getProperty(PHONE_HOME)).isEqualTo("false");
      assertThat(join.getAutoDetectionConfig().isEnabled()).isFalse();
      assertThat(silent.getMetricsConfig().isEnabled()).isFalse();
      assertThat(join.getMulticastConfig().isEnabled()).isTrue();
    }
    Config asked =
        read(
            "<properties><property name='"
                + PHONE_HOME
                + "'>true</property></properties><network><join><auto-detection enabled='true'/></join></network>");
    assertThat(asked.getProperty(PHONE_HOME)).isEqualTo("true");
    assertThat(asked.getNetworkConfig().getJoin().isAutoDetectionEnabled()).isTrue();
  }

  @Test
  void aMemberListOrARefusalKeepsMulticastOff() {
    for (String join :
        List.of(
            "<tcp-ip enabled='true'><member>127.0.0.1</member></tcp-ip>",
            "<multicast enabled='false'/>",
            "<auto-detection enabled='false'/>")) {
      assertThat(
              read("<network><join>" + join + "</join></network>")
                  .getNetworkConfig()
                  .getJoin()
                  .getMulticastConfig()
                  .isEnabled())
          .as(join)
          .isFalse();
    }
  }

  @Test
  void anUnknownElementIsNamed() {
    assertThatThrownBy(() -> read("<netwrok/>"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("cluster.xml", "netwrok");
  }
}
