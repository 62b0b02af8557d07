package dev.telestion.launcher.systemd;

import dev.telestion.archives.trust.TrustSettings;
import dev.telestion.archives.trust.TrustSource;
import dev.telestion.common.BadInputException;
import dev.telestion.common.KeptFiles;
import dev.telestion.common.KeyMaterial;
import dev.telestion.config.Assignment;
import dev.telestion.config.Configuration;
import dev.telestion.config.Layer;
import dev.telestion.config.Secrets;
import dev.telestion.config.Setting;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.station.LaunchSettings;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.StationKeys;
import dev.telestion.resolver.plan.Workload;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Carries into a unit all that a {@code run} would take from this shell, short of its secrets. */
public final class ShellToUnit {
  private static final Set<String> SPELLED_OUT =
      Set.of("--trust", "--validation-policy", "--unattended");
  private static final Set<String> LAUNCHER_VARIABLES =
      Set.of(
          "JAVA_OPTS",
          "TELESTION_AUTH_PASSWORD",
          "TELESTION_AUTH_TOKEN",
          "http_proxy",
          "https_proxy",
          "HTTPS_PROXY",
          "no_proxy",
          "NO_PROXY");

  /**
   * An option as it was given.
   *
   * @param variable the environment variable that can stand for it
   * @param values empty for a flag
   */
  public record GivenOption(String flag, String variable, List<String> values) {}

  private final String identifier;
  private final LaunchSettings settings;
  private final Map<String, String> environment;
  private final Plan plan;
  private final Configuration station;
  private final List<Configuration> configs = new ArrayList<>();
  private final String name;
  private final UnitBuilder unit;

  public ShellToUnit(String identifier, LaunchSettings settings, Plan plan) {
    this.identifier = identifier;
    this.settings = settings;
    this.environment = settings.config().environment();
    this.plan = plan;
    this.station = plan.config();
    configs.add(station);
    plan.members().forEach(member -> configs.add(member.config()));
    this.name =
        Objects.requireNonNullElseGet(
            station.text(StationKeys.SERVICE_NAME), () -> nameFrom(identifier));
    this.unit = new UnitBuilder(name);
  }

  public UnitBuilder carryOver(List<GivenOption> options, Map<String, String> properties) {
    carryArgument("", identifier, "ID");
    carryTrust(settings.archives().trust());
    options.forEach(this::carryOption);
    properties.forEach((key, value) -> carryArgument("-D" + key + "=", value, "-D" + key));
    if (!settings
        .config()
        .assignments()
        .isEmpty()) { // After it, no key can be taken for an option, not even for one of a later
      // release.
      unit.argument("--");
    }
    settings.config().assignments().forEach(this::carryAssignment);
    carryEnvironment();
    supplyStationKeys();
    carryPaths();
    unit.allowForStop(longestStop());
    return unit;
  }

  /** A start that is under way is finished first, and then the members stop one after the other. */
  private Duration longestStop() {
    List<Supervision> all =
        plan.members().isEmpty()
            ? List.of(settings.supervision())
            : plan.members().stream().map(Member::supervision).toList();
    return all.stream()
        .map(Supervision::stopTimeout)
        .reduce(
            Collections.max(all.stream().map(Supervision::startTimeout).toList()).plusMinutes(1),
            Duration::plus);
  }

  // The unit's user has neither this user's trust store nor the policy that follows from it.
  private void carryTrust(TrustSettings trust) {
    unit.argument("--validation-policy=" + trust.effectivePolicy().name().toLowerCase(Locale.ROOT));
    for (TrustSource source : trust.sources()) {
      unit.argument("--trust=" + source);
      if (source instanceof TrustSource.KeyPath key) {
        need(key.path());
      }
    }
  }

  private void carryOption(GivenOption option) {
    String flag = option.flag();
    if (SPELLED_OUT.contains(flag)) {
      return;
    }
    if (option.values().isEmpty()) {
      unit.argument(flag);
    }
    for (String value : option.values()) {
      if (option.values().size() == 1 && isSecret(flag, value)) {
        unit.secretVariable(option.variable());
      } else {
        carryArgument(flag + "=", value, flag);
      }
      openSandboxFor(flag, value);
    }
    // Without its cluster.xml, a station would look for its cluster by multicast.
    if (flag.equals("--service-path") || flag.equals("--cluster")) {
      settings.servicePath().forEach(entry -> need(Path.of(entry.replaceFirst("\\*$", "."))));
    }
  }

  private void openSandboxFor(String flag, String value) {
    if (flag.equals("--cache-dir")) {
      needWritable(Path.of(value));
    } else if (flag.equals("--ca-cert")
        || (flag.equals("--options") && !value.stripLeading().startsWith("{"))) {
      need(Path.of(value));
    } else if (flag.equals("--repository")) {
      String place = value.replaceFirst("^[^/]*::", "").replaceFirst("^file:(//)?", "");
      if (!place.contains("://")) {
        need(Path.of(place));
      }
    }
  }

  private void carryAssignment(Assignment given) {
    String text = given.text();
    if (text == null) {
      unit.argument(given.toArgument());
    } else if (!given.json()
        && given.key().matches("[A-Za-z_]\\w*")
        && isSecret(given.key(), text)) {
      unit.secretVariable(given.key());
    } else {
      carryArgument(given + (given.json() ? ":=" : "="), text, given.toString());
    }
  }

  private void carryArgument(String start, String value, String subject) {
    if (isSecret(subject, value)) {
      unit.secretArgument(start, subject);
    } else {
      unit.argument(start + value);
    }
  }

  private void carryEnvironment() {
    environment.forEach(
        (variable, value) -> {
          boolean matters =
              LAUNCHER_VARIABLES.contains(variable)
                  || StationKeys.ALL.contains(variable)
                  || configs.stream()
                      .anyMatch(
                          config ->
                              config.values().containsKey(variable)
                                  && !config.isIncidental(variable));
          if (matters && isSecret(variable, value)) {
            unit.secretVariable(variable);
          } else if (matters) {
            unit.variable(variable, value);
          }
        });
    Path java = Path.of(System.getProperty("java.home"));
    if (environment.containsKey("JAVA_HOME") || !java.startsWith("/usr/lib/jvm")) {
      unit.variable("JAVA_HOME", java.toString());
      unit.sandbox().read(java);
    }
  }

  private void supplyStationKeys() {
    if (station.text(StationKeys.SERVICE_NAME) == null) {
      unit.variable(StationKeys.SERVICE_NAME, name);
    }
    List<Setting> dataDirs = station.history(List.of(StationKeys.DATA_DIR));
    String dataDir = station.text(StationKeys.DATA_DIR);
    if (dataDir == null || dataDirs.get(0).layer().kind() == Layer.Kind.DEFAULT) {
      unit.supplyDataDir();
    } else {
      needWritable(Path.of(dataDir));
    }
    for (Member member : plan.members()) {
      String own = member.config().text(StationKeys.DATA_DIR);
      if (own != null && !own.equals(dataDir)) {
        needWritable(Path.of(own));
      }
    }
    if (!plan.members().isEmpty()
        && settings.usesNats()
        && station.text(StationKeys.NATS_URL) == null) {
      LoggerFactory.getLogger(ShellToUnit.class)
          .warn(
              "NATS_URL is not set. Give it, or --no-nats, or set it in the unit's EnvironmentFile.");
    }
  }

  private void carryPaths() {
    settings.config().overrides().files().forEach(this::need);
    plan.inputs().keySet().forEach(this::need);
    Stream.of(StationKeys.NATS_CERT, StationKeys.NATS_KEY, StationKeys.NATS_CREDS)
        .map(station::text)
        .filter(Objects::nonNull)
        .map(Path::of)
        .forEach(this::need);
    for (Member member : plan.members()) {
      BundledServicePaths.open(member, unit);
      SerialPorts.of(member).forEach(unit.sandbox()::useSerialDevice);
      if (member.workload() instanceof Workload.Exec exec && exec.archive() == null) {
        unit.workIn(Path.of(""));
        need(exec.workingDir());
        unit.variable("PATH", environment.getOrDefault("PATH", "/usr/bin:/bin"));
      }
    }
  }

  private void need(Path path) {
    if (KeptFiles.isPipe(path)) {
      throw new BadInputException(
          path
              + " is a pipe, which the unit could not read again. Save its content to a file, and name that.");
    } else if (Files.exists(path)) {
      unit.sandbox().read(path);
      workHereIfRelative(path);
    }
  }

  private void needWritable(Path folder) {
    unit.sandbox().write(folder);
    workHereIfRelative(folder);
  }

  private void workHereIfRelative(Path path) {
    if (!path.isAbsolute()) {
      unit.workIn(Path.of(""));
    }
  }

  private boolean isSecret(String key, String value) {
    // JSON, or a list of JVM options, has the names of its secrets inside.
    boolean composite = value.contains("\":") || value.contains("-D");
    return Secrets.isSecretName(key)
        || KeyMaterial.isIn(value)
        || (composite && (Secrets.isSecretName(value) || value.contains("\"headers\"")))
        || !Log.get().redactor().redact(value).equals(value)
        || configs.stream().anyMatch(config -> config.secrets().texts().contains(value));
  }

  private static String nameFrom(String identifier) {
    String shown = Identifier.parse(identifier).toString().replaceFirst("[?#][^:]*", "");
    return shown.replaceFirst("^.*[:/]", "").replaceFirst("\\.(json|zip|jar|java|js)$", "");
  }
}
