package dev.telestion.launcher.cli;

import dev.telestion.common.BadInputException;
import dev.telestion.common.KeyMaterial;
import dev.telestion.launcher.cli.common.KnownOption;
import dev.telestion.launcher.cli.publish.SignCommand;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Refuses the text of a key where an option wants a name, before any message can quote it. */
final class MisplacedKeys {
  /** Their values are a message and not a name. */
  private static final List<String> TAKE_ANY_TEXT = List.of("--hex");

  private MisplacedKeys() {}

  static void refuse(
      List<String> arguments, List<KnownOption> options, Map<String, String> environment) {
    for (KnownOption option : options) {
      if (!option.takesValue() || TAKE_ANY_TEXT.contains(option.name())) {
        continue;
      }
      List<String> given = valuesOf(option, arguments);
      for (String value : given) {
        refuse(option.name(), value);
      }
      if (given.isEmpty() && !option.variable().equals(SignCommand.KEY_VARIABLE)) {
        refuse(option.variable(), environment.getOrDefault(option.variable(), ""));
      }
    }
  }

  private static void refuse(String place, String value) {
    if (KeyMaterial.isGivenAsName(value)) {
      throw new BadInputException(
          place
              + " was given the text of a key or certificate, which is not shown here.\n"
              + (place.equals("--key")
                  ? "Give the name of its file, or put the armoured text in "
                      + SignCommand.KEY_VARIABLE
                      + ". Other users of this machine can read a command line."
                  : "Save it in a file, and give the name of that."));
    }
  }

  private static List<String> valuesOf(KnownOption option, List<String> arguments) {
    List<String> values = new ArrayList<>();
    for (int i = 0; i < arguments.size() && !arguments.get(i).equals("--"); i++) {
      for (String spelling : option.spellings()) {
        if (arguments.get(i).equals(spelling) && i + 1 < arguments.size()) {
          values.add(arguments.get(i + 1));
        } else if (arguments.get(i).startsWith(spelling + "=")) {
          values.add(arguments.get(i).substring(spelling.length() + 1));
        }
      }
    }
    return values;
  }
}
