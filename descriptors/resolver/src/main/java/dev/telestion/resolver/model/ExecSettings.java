package dev.telestion.resolver.model;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields that go with an {@code exec:} main. A component is null where it was not set. */
public record ExecSettings(
    @Nullable List<String> args,
    Map<String, String> env,
    @Nullable String workingDir,
    @Nullable List<Readiness> ready,
    @Nullable List<Readiness> health,
    @Nullable ProgramPipe stdin,
    @Nullable ProgramPipe stdout,
    @Nullable String stopSignal) {
  private static final List<String> STOP_SIGNALS =
      List.of("TERM", "INT", "HUP", "QUIT", "USR1", "USR2", "KILL");

  public static final ExecSettings UNSET =
      new ExecSettings(null, Map.of(), null, null, null, null, null, null);

  /** In a template, what still lacks its values is left out. */
  static ExecSettings read(DescriptorFields fields, boolean isTemplate) {
    List<String> args = fields.strings("args");
    if (args != null && args.stream().anyMatch(arg -> arg.indexOf(0) >= 0)) {
      fields.error("args", "cannot hold a NUL character");
    }
    DescriptorFields env = fields.nested("env");
    DescriptorFields ready = fields.nested("ready");
    DescriptorFields health = fields.nested("health");
    if (health != null && health.names().contains("log")) {
      health.error("log", "is no health check. Use \"tcp\", \"http\" or \"exec\"");
    }
    return new ExecSettings(
        args,
        env == null ? Map.of() : readEnv(env),
        fields.string("workingDir"),
        ready == null ? null : Readiness.read(ready, isTemplate),
        health == null ? null : Readiness.read(health, isTemplate),
        ProgramPipe.read(fields, "stdin"),
        ProgramPipe.read(fields, "stdout"),
        readSignal(fields));
  }

  private static @Nullable String readSignal(DescriptorFields fields) {
    String text = fields.string("stopSignal");
    String name = text == null ? null : text.toUpperCase(Locale.ROOT).replaceFirst("^SIG", "");
    if (name != null && !STOP_SIGNALS.contains(name)) {
      fields.error("stopSignal", "must be one of " + String.join(", ", STOP_SIGNALS));
      return null;
    }
    return name;
  }

  /** Whether the operating system can pass this as an environment variable. */
  public static boolean isVariable(String name, @Nullable Object value) {
    boolean scalar = value instanceof String || value instanceof Number || value instanceof Boolean;
    return scalar
        && !name.isEmpty()
        && name.indexOf('=') < 0
        && name.indexOf(0) < 0
        && String.valueOf(value).indexOf(0) < 0;
  }

  /** These settings, and the other's where these are unset. */
  public ExecSettings or(ExecSettings other) {
    Map<String, String> variables = new HashMap<>(other.env);
    variables.putAll(env);
    return new ExecSettings(
        args != null ? args : other.args,
        Map.copyOf(variables),
        workingDir != null ? workingDir : other.workingDir,
        ready != null ? ready : other.ready,
        health != null ? health : other.health,
        stdin != null ? stdin : other.stdin,
        stdout != null ? stdout : other.stdout,
        stopSignal != null ? stopSignal : other.stopSignal);
  }

  /** What is set, by the names of the descriptor's fields. */
  public Map<String, @Nullable Object> byField() {
    Map<String, @Nullable Object> fields = new HashMap<>();
    fields.put("args", args);
    fields.put("env", env);
    fields.put("workingDir", workingDir);
    fields.put("ready", ready);
    fields.put("health", health);
    fields.put("stdin", stdin);
    fields.put("stdout", stdout);
    fields.put("stopSignal", stopSignal);
    return fields;
  }

  // A record's first equals would cost every start a twentieth of its time.
  public boolean isUnset() {
    return env.isEmpty()
        && Stream.of(args, workingDir, ready, health, stdin, stdout, stopSignal)
            .allMatch(Objects::isNull);
  }

  private static Map<String, String> readEnv(DescriptorFields env) {
    Map<String, String> variables = new HashMap<>();
    for (String name : env.names()) {
      if (isVariable(name, env.raw(name))) {
        variables.put(name, String.valueOf(env.raw(name)));
      } else {
        env.error(name, "must be a string, under a name without '='");
      }
    }
    return Map.copyOf(variables);
  }
}
