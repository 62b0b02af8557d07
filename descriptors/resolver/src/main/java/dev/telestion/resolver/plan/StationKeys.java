package dev.telestion.resolver.plan;

import dev.telestion.config.Overrides;
import java.util.Set;

/** The configuration keys that the launcher itself reads. */
public final class StationKeys {
  public static final String NATS_URL = "NATS_URL";
  public static final String NATS_USER = "NATS_USER";
  public static final String NATS_PASSWORD = "NATS_PASSWORD";
  public static final String NATS_CERT = "NATS_CERT";
  public static final String NATS_KEY = "NATS_KEY";
  public static final String NATS_CREDS = "NATS_CREDS";
  public static final String SERVICE_NAME = "SERVICE_NAME";
  public static final String DATA_DIR = "DATA_DIR";

  /**
   * Services took these keys from the command line before they were options, and still get them.
   */
  public static final Set<String> ALSO_OPTIONS = Set.of("log-level", "until");

  public static final Set<String> ALL =
      Set.of(
          NATS_URL,
          NATS_USER,
          NATS_PASSWORD,
          NATS_CERT,
          NATS_KEY,
          NATS_CREDS,
          SERVICE_NAME,
          DATA_DIR,
          Overrides.CONFIG_FILE,
          Overrides.CONFIG_KEY);

  private StationKeys() {}
}
