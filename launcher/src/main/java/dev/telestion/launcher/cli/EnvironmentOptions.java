package dev.telestion.launcher.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Turns {@code TELESTION_<OPTION>} into the arguments that it stands for. */
final class EnvironmentOptions {
  private EnvironmentOptions() {}

  /** Those for the options that the arguments do not give. */
  static List<String> missingFrom(
      List<String> arguments, CommandSpec command, Map<String, String> environment) {
    List<String> added = new ArrayList<>();
    for (OptionSpec option : command.options()) {
      String name = option.longestName();
      String variable = variableOf(option);
      String value = environment.getOrDefault(variable, "");
      if (value.isEmpty()
          || option.usageHelp()
          || option.versionHelp()
          || isGiven(option, arguments)) {
        continue;
      }
      if (option.arity().max() == 0) {
        added.addAll(isOn(variable, value) ? List.of(name) : List.of());
      } else {
        for (String single : option.isMultiValue() ? split(value) : List.of(value)) {
          added.add(name + "=" + single);
        }
      }
    }
    return added;
  }

  static String variableOf(OptionSpec option) {
    return "TELESTION_"
        + option.longestName().substring(2).replace('-', '_').toUpperCase(Locale.ROOT);
  }

  private static boolean isGiven(OptionSpec option, List<String> arguments) {
    for (String argument : arguments) {
      for (String name : option.names()) {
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
