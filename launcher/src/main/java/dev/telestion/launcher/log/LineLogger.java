package dev.telestion.launcher.log;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.ServiceHost;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;

/**
 * Logs from info up, unless {@code --verbose} or {@code --log-level} says. Chatty libraries get one
 * level less.
 */
final class LineLogger extends LegacyAbstractLogger {
  private static final List<String> CHATTY =
      List.of(
          "io.netty.",
          "io.vertx.",
          "com.hazelcast.",
          "org.eclipse.aether.",
          "org.apache.maven.",
          "java.",
          "javax.",
          "jdk.",
          "sun.",
          "com.sun.");

  /** It logs an error for each attempt to reconnect, and the bridge has told of the outage. */
  private static final String MQTT_CLIENT = "io.vertx.mqtt.impl.MqttClientImpl";

  private final boolean chatty;

  /** What the launcher says about a member does not depend on that member's level. */
  private final boolean isLaunchers;

  LineLogger(String name) {
    this.name = name;
    boolean found = false;
    for (String prefix : CHATTY) {
      found |= name.startsWith(prefix);
    }
    this.chatty = found;
    this.isLaunchers =
        name.startsWith("dev.telestion.")
            && !name.startsWith("dev.telestion.services.")
            && !name.startsWith("dev.telestion.deploy.");
  }

  @Override
  public boolean isTraceEnabled() {
    return isEnabled(Level.TRACE);
  }

  @Override
  public boolean isDebugEnabled() {
    return isEnabled(Level.DEBUG);
  }

  @Override
  public boolean isInfoEnabled() {
    return isEnabled(Level.INFO);
  }

  @Override
  public boolean isWarnEnabled() {
    return isEnabled(Level.WARN);
  }

  @Override
  public boolean isErrorEnabled() {
    return !name.equals(MQTT_CLIENT) || isEnabled(Level.INFO);
  }

  private boolean isEnabled(Level level) {
    LogLevels levels = Log.get().levels();
    Level lowest = isLaunchers || levels.byMember().isEmpty() ? null : levels.of(service());
    if (lowest == null) {
      lowest = Log.get().isVerbose() ? Level.DEBUG : Level.INFO;
    }
    return (chatty && lowest.toInt() <= Level.INFO.toInt())
        ? level.toInt() > lowest.toInt()
        : level.toInt() >= lowest.toInt();
  }

  private static String service() {
    String service = Log.get().currentService();
    return service != null
        ? service
        : Objects.requireNonNullElse(MDC.get(ServiceHost.MDC_KEY), Log.LAUNCHER);
  }

  @Override
  protected @Nullable String getFullyQualifiedCallerName() {
    return null;
  }

  @Override
  protected void handleNormalizedLoggingCall(
      Level level,
      @Nullable Marker marker,
      @Nullable String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable cause) {
    Redactor redactor = Log.get().redactor();
    String message;
    if (name.startsWith("dev.telestion.")) {
      // Only the arguments of the launcher's own lines can hold foreign text.
      Object[] masked = new Object[arguments == null ? 0 : arguments.length];
      Arrays.setAll(masked, i -> redactor.redact(String.valueOf(requireNonNull(arguments)[i])));
      message =
          redactor.redactOwn(String.valueOf(MessageFormatter.basicArrayFormat(pattern, masked)));
    } else {
      message =
          redactor.redact(String.valueOf(MessageFormatter.basicArrayFormat(pattern, arguments)));
    }
    Log.get().writeMasked(level, service(), name, message, cause);
  }
}
