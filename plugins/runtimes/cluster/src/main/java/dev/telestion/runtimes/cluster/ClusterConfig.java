package dev.telestion.runtimes.cluster;

import static java.util.Objects.requireNonNullElse;

import com.hazelcast.config.ClasspathXmlConfig;
import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.XmlConfigBuilder;
import dev.telestion.common.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** Hazelcast's configuration: the operator's, with what Vert.x needs, and quiet unless told. */
final class ClusterConfig {
  private static final Map<String, String> DEFAULTS =
      Map.of(
          "hazelcast.phone.home.enabled", "false",
          // Hazelcast would hold each newcomer back for 5 s, in case more arrive.
          "hazelcast.wait.seconds.before.join", "0",
          // For a launcher that ends before it has come to close Vert.x.
          "hazelcast.shutdownhook.policy", "GRACEFUL");

  private ClusterConfig() {}

  /** Vert.x's default, which finds members by multicast. */
  static Config withoutFile() {
    Config config = vertxDefaults();
    config.getNetworkConfig().getJoin().getAutoDetectionConfig().setEnabled(false);
    config.getMetricsConfig().setEnabled(false);
    return complete(config);
  }

  static Config read(byte[] xml, String name) {
    Document document = parse(xml, name);
    Config config;
    try {
      config = new XmlConfigBuilder(new ByteArrayInputStream(xml)).build();
    } catch (RuntimeException e) {
      throw new BadInputException(
          name + " is not a valid Hazelcast configuration: " + e.getMessage(), e);
    }
    JoinConfig join = config.getNetworkConfig().getJoin();
    if (!setting(document, "auto-detection").equals("true")) {
      // With no way to join given, detection ends in multicast once it has asked the clouds.
      if (join.isAutoDetectionEnabled() && !setting(document, "multicast").equals("false")) {
        join.getMulticastConfig().setEnabled(true);
      }
      join.getAutoDetectionConfig().setEnabled(false);
      config.getAdvancedNetworkConfig().getJoin().getAutoDetectionConfig().setEnabled(false);
    }
    // Nobody reads them, and collecting them while a member leaves logs alarming warnings.
    config.getMetricsConfig().setEnabled(setting(document, "metrics").equals("true"));
    Config vertx = vertxDefaults();
    vertx.getMapConfigs().forEach(config.getMapConfigs()::putIfAbsent);
    vertx.getMultiMapConfigs().forEach(config.getMultiMapConfigs()::putIfAbsent);
    vertx
        .getCPSubsystemConfig()
        .getSemaphoreConfigs()
        .forEach(config.getCPSubsystemConfig().getSemaphoreConfigs()::putIfAbsent);
    return complete(config);
  }

  private static Config complete(Config config) {
    // A system property counts as said, too: getProperty falls back on it.
    DEFAULTS.forEach(
        (name, value) ->
            config.setProperty(name, requireNonNullElse(config.getProperty(name), value)));
    return config.setClassLoader(ClusterConfig.class.getClassLoader());
  }

  private static Config vertxDefaults() {
    return new ClasspathXmlConfig(ClusterConfig.class.getClassLoader(), "default-cluster.xml");
  }

  /** What the file itself says, which Hazelcast's defaults hide. Empty if it says nothing. */
  private static String setting(Document document, String element) {
    return document.getElementsByTagNameNS("*", element).item(0) instanceof Element found
        ? found.getAttribute("enabled").strip()
        : "";
  }

  private static Document parse(byte[] xml, String name) {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(new ByteArrayInputStream(xml));
    } catch (SAXParseException e) {
      throw new BadInputException(
          name + ":" + e.getLineNumber() + ":" + e.getColumnNumber() + ": " + e.getMessage(), e);
    } catch (SAXException | IOException | ParserConfigurationException e) {
      throw new BadInputException("Cannot read " + name + ": " + e.getMessage(), e);
    }
  }
}
