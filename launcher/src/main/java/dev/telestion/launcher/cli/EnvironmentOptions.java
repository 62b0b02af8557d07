package dev.telestion.launcher.cli;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.KnownOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Turns {@code TELESTION_<OPTION>} into the arguments that it stands for. */
final class EnvironmentOptions {
  private EnvironmentOptions() {}

  /** Those for the options that the arguments do not give. */
  static List<String> missingFrom(
      List<String> arguments, List<KnownOption> options, Map<String, String> environment) {
    List<String> added = new ArrayList<>();
    for (KnownOption option : options) {
      String name = option.name();
      String variable = option.variable();
      String value = environment.getOrDefault(variable, "");
      if (value.isEmpty()
          || name.equals("--help")
          || name.equals("--version")
          || isGiven(option, arguments)) {
        continue;
      }
      if (!option.takesValue()) {
        added.addAll(isOn(variable, value) ? List.of(name) : List.of());
      } else {
        for (String single : option.repeatable() ? split(value) : List.of(value)) {
          added.add(name + "=" + single);
        }
      }
    }
    return added;
  }

  private static boolean isGiven(KnownOption option, List<String> arguments) {
    for (String argument : arguments) {
      for (String name : option.spellings()) {
        if (argument.equals(name) || argument.startsWith(name + "=")) {
          return true;
        }
      }
    }
    return false;
  }

  private static List<String> split(String value) {
    if (value.stripLeading().startsWith("{")) {
      return List.of(value);
    }
    return List.of(value.split(value.contains("://") ? "," : "[,:]")).stream()
        .filter(part -> !part.isEmpty())
        .toList();
  }

  private static boolean isOn(String variable, String value) {
    return switch (value.toLowerCase(Locale.ROOT)) {
      case "true", "1", "yes", "on" -> true;
      case "false", "0", "no", "off" -> false;
      default -> throw new UsageException(variable + " must be true or false.");
    };
  }
}
