package dev.telestion.resolver.plan;

import dev.telestion.common.StartException;
import dev.telestion.resolver.spi.LoadedSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * The local sources and scripts that others have deployed by identifier. They count as part of
 * their deployer, which only its run can tell, since it may compute the identifiers.
 */
public final class NestedSources {
  private static final String BROKEN = "broken";

  private record Deployed(Supplier<LoadedSource> current, String firstFingerprint) {}

  private final Map<String, Map<Path, Deployed>> byDeployer = new HashMap<>();

  /** Loads a program, and notes that the deployer has asked for it. */
  LoadedSource load(String deployer, Path file, Supplier<LoadedSource> current) {
    String fingerprint = BROKEN;
    try {
      LoadedSource program = current.get();
      fingerprint = program.fingerprint();
      return program;
    } finally {
      synchronized (this) {
        byDeployer
            .computeIfAbsent(deployer, key -> new TreeMap<>())
            .putIfAbsent(file, new Deployed(current, fingerprint));
      }
    }
  }

  /**
   * A text that differs with what the deployer would deploy now, and is empty while that is what it
   * deployed first.
   *
   * @throws StartException if one of the programs no longer compiles
   */
  String changesOf(String deployer) {
    Map<Path, Deployed> programs;
    synchronized (this) {
      programs = new TreeMap<>(byDeployer.getOrDefault(deployer, Map.of()));
    }
    StringBuilder changes = new StringBuilder();
    programs.forEach(
        (file, deployed) -> {
          String now = fingerprintOf(file, deployed);
          if (!now.equals(deployed.firstFingerprint())) {
            changes.append(' ').append(file).append(' ').append(now);
          }
        });
    return changes.toString();
  }

  private static String fingerprintOf(Path file, Deployed deployed) {
    try {
      return deployed.current().get().fingerprint();
    } catch (StartException e) {
      // The deployer has done without it before, or may no longer ask for it.
      if (deployed.firstFingerprint().equals(BROKEN) || !Files.exists(file)) {
        return BROKEN;
      }
      throw e;
    }
  }
}
