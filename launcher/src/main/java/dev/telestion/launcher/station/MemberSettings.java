package dev.telestion.launcher.station;

import dev.telestion.common.KeptFiles;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.log.LogFormat;
import dev.telestion.launcher.log.LogLevels;
import dev.telestion.launcher.nats.NatsSettings;
import dev.telestion.launcher.supervisor.UpdateSettings;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a member's own JVM needs of its launcher's settings. They are resolved, so the process reads
 * none of the files that they came from.
 *
 * @param properties the launcher's system properties
 * @param files the content of the certificates and credentials that the launcher has read
 * @param nats null unless the launcher has joined NATS
 */
public record MemberSettings(
    ResolverSettings resolver,
    VertxSettings vertx,
    UpdateSettings updates,
    @Nullable NatsSettings nats,
    boolean verbose,
    Map<String, String> logLevels,
    Map<String, String> properties,
    Map<String, byte[]> files) {
  static MemberSettings of(LaunchSettings settings, SharedNats nats) {
    Map<String, String> properties = new HashMap<>();
    for (String name : System.getProperties().stringPropertyNames()) {
      if (!name.matches("(java|jdk\\.module|sun)\\..*")) {
        properties.put(name, System.getProperty(name));
      }
    }
    NatsSettings joined = nats.link() == null ? null : nats.settings;
    return new MemberSettings(
        settings.resolverSettings(),
        settings.vertx().withoutCluster(),
        settings.updates(),
        joined == null ? null : joined.joiningInBackground(),
        Log.get().isVerbose(),
        Log.get().levels().byMember(),
        properties,
        KeptFiles.all());
  }

  /** Sets up the JVM of the member with this name. */
  public void adopt(String name) {
    properties.forEach(System.getProperties()::putIfAbsent);
    KeptFiles.inherit(files);
    Log.get().configure(LogFormat.JSON, verbose, false);
    Log.get().useLevels(new LogLevels(logLevels).within(name));
  }
}
