package dev.telestion.launcher.cli.common;

import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Model.OptionSpec;

/**
 * What has to be known of an option before the arguments are parsed.
 *
 * @param name the spelling with two dashes that its variable is named after
 */
public record KnownOption(
    String name, List<String> spellings, boolean takesValue, boolean repeatable) {
  public static KnownOption of(List<String> spellings, boolean takesValue, boolean repeatable) {
    for (String spelling : spellings) {
      if (spelling.startsWith("--")) {
        return new KnownOption(spelling, spellings, takesValue, repeatable);
      }
    }
    throw new IllegalArgumentException(spellings + " has no long name");
  }

  public static KnownOption of(OptionSpec option) {
    return of(List.of(option.names()), option.arity().max() > 0, option.isMultiValue());
  }

  public String variable() {
    return "TELESTION_" + name.substring(2).replace('-', '_').toUpperCase(Locale.ROOT);
  }
}
