package dev.telestion.deploy.program;

import dev.telestion.config.Configuration;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.Overrides;
import dev.telestion.resolver.model.ExecSettings;
import dev.telestion.resolver.plan.StationKeys;
import dev.telestion.resolver.plan.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Hands a configuration to a child process. */
final class ProgramConfig {
  /** Linux starts no program with a variable of 128 KiB; longer values are in the file alone. */
  private static final int LONGEST_VARIABLE = 32_000;

  private ProgramConfig() {}

  /** Writes the file, and returns the child's whole environment. */
  static Map<String, String> write(Configuration config, Workload.Exec workload, Path file)
      throws IOException {
    Map<String, @Nullable Object> values = new LinkedHashMap<>(config.values());
    values.remove(Overrides.CONFIG_FILE);
    values.remove(Overrides.CONFIG_KEY);
    // The program may run in another folder, even in a copy of its archive that is deleted
    // afterwards.
    values.computeIfPresent(
        StationKeys.DATA_DIR,
        (key, folder) -> Path.of(String.valueOf(folder)).toAbsolutePath().normalize().toString());
    Files.createFile(
        file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    Files.writeString(file, JsonOutput.pretty(values) + "\n");

    Map<String, String> environment = new HashMap<>(workload.inherited());
    values.forEach(
        (key, value) -> {
          if (ExecSettings.isVariable(key, value) && (key + value).length() <= LONGEST_VARIABLE) {
            environment.put(key, String.valueOf(value));
          } else if (!(value instanceof String text && text.equals(environment.get(key)))) {
            // A child prefers its environment to the file, so a variable that the config overrides
            // is removed.

            environment.remove(key);
          }
        });
    environment
        .keySet()
        .removeIf(name -> Overrides.isLauncherVariable(name) || name.equals(Overrides.CONFIG_KEY));
    environment.put(Overrides.CONFIG_FILE, file.toString());
    environment.putIfAbsent("PYTHONUNBUFFERED", "1");
    environment.putAll(workload.env());
    return environment;
  }
}
