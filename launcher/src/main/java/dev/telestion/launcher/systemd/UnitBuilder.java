package dev.telestion.launcher.systemd;

import dev.telestion.config.Spelling;
import dev.telestion.launcher.process.ThisProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Collects what one station's unit has to say. It is never handed a secret, only its name. */
public final class UnitBuilder {
  private final String name;
  private final Sandbox sandbox = new Sandbox();
  private final List<String> arguments = new ArrayList<>();
  private final Map<String, String> environment = new TreeMap<>();
  private final Map<String, String> secrets = new LinkedHashMap<>();
  private @Nullable Path workingFolder;
  private Duration stopTime = UnitFile.SHORTEST_STOP_TIME;

  public UnitBuilder(String stationName) {
    String plain = stationName.replaceAll("[^A-Za-z0-9_.-]+", "-").replaceAll("^[.-]+|-+$", "");
    this.name = plain.isEmpty() ? "station" : plain;
  }

  public Sandbox sandbox() {
    return sandbox;
  }

  /** The first is the identifier. */
  public void argument(String text) {
    arguments.add(UnitSyntax.argument(text));
  }

  /** An argument whose end systemd takes from the environment file. */
  public void secretArgument(String start, String subject) {
    String variable =
        "TELESTION_SECRET_"
            + subject.replaceAll("^-+D?", "").replaceAll("\\W+", "_").toUpperCase(Locale.ROOT);
    while (secrets.containsKey(variable)) {
      variable += "_";
    }
    secrets.put(variable, "the value of " + subject);
    String spelled = UnitSyntax.argument(start + " ");
    arguments.add(spelled.substring(0, spelled.length() - 2) + "${" + variable + "}\"");
  }

  public void variable(String variable, String value) {
    environment.put(variable, UnitSyntax.word(variable + "=" + value));
  }

  public void secretVariable(String variable) {
    secrets.put(variable, "");
  }

  void allowForStop(Duration time) {
    stopTime = time.compareTo(stopTime) > 0 ? time : stopTime;
  }

  public void supplyDataDir() {
    environment.put("DATA_DIR", "DATA_DIR=" + UnitFile.dataDir(name));
  }

  public void workIn(Path folder) {
    workingFolder = folder.toAbsolutePath().normalize();
    sandbox.read(folder);
  }

  /** What the operator has to do before the unit can start. */
  public List<String> preconditions() {
    List<String> steps = new ArrayList<>();
    if (!secrets.isEmpty()) {
      steps.add(
          "Set %s in %s, readable by root alone."
              .formatted(Spelling.list(secrets.keySet()), UnitFile.environmentFile(name)));
    }
    sandbox.missingFolders().forEach(folder -> steps.add("Create " + folder + "."));
    if (!runsAsThisUser() && !sandbox.privatePaths().isEmpty()) {
      steps.add(
          "The unit does not run as root, so it cannot use %s. Open them to it, or add a User= who can."
              .formatted(
                  Spelling.list(sandbox.privatePaths().stream().map(Path::toString).toList())));
    }
    if (runsAsThisUser()) {
      steps.add(
          "The unit runs as you, since only you can use %s. So it shares its user with your other programs; give it a User= of its own to keep them apart."
              .formatted(
                  Spelling.list(sandbox.privatePaths().stream().map(Path::toString).toList())));
    }
    return steps;
  }

  public UnitFile build(Path program) {
    List<String> settings = new ArrayList<>();
    if (workingFolder != null) {
      settings.add("WorkingDirectory=" + UnitSyntax.wholePath(workingFolder));
    }
    environment.values().forEach(assignment -> settings.add("Environment=" + assignment));
    secrets.forEach(
        (variable, meaning) ->
            settings.add(
                "# Needs "
                    + variable
                    + "=… in the file below"
                    + (meaning.isEmpty() ? "" : ": " + UnitSyntax.word(meaning))));
    settings.add(
        "EnvironmentFile=" + (secrets.isEmpty() ? "-" : "") + UnitFile.environmentFile(name));
    settings.add(runsAsThisUser() ? "User=" + ThisProcess.userId() : "DynamicUser=yes");
    settings.addAll(sandbox.settings());
    return new UnitFile(name, UnitSyntax.word(program.toString()), arguments, settings, stopTime);
  }

  private boolean runsAsThisUser() {
    return ThisProcess.userId() != 0 && !sandbox.privatePaths().isEmpty();
  }
}
