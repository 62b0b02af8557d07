package dev.telestion.launcher.cli.publish;

import dev.telestion.common.BadInputException;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;

/** Gets a secret key's passphrase, which never goes on the command line. */
final class Passphrases {
  private static final String VARIABLE = "TELESTION_KEY_PASSPHRASE";

  private final Map<String, String> environment;

  Passphrases(Map<String, String> environment) {
    this.environment = environment;
  }

  char[] toUnlock(String key) {
    return fromEnvironment()
        .or(() -> ask("Passphrase for " + key + ": "))
        .orElseThrow(
            () ->
                new BadInputException(
                    key
                        + " is protected by a passphrase, and there is no terminal to ask on.\nSet "
                        + VARIABLE
                        + "."));
  }

  /** Empty for none. */
  char[] toProtect() {
    Optional<char[]> given = fromEnvironment();
    if (given.isPresent()) {
      return given.get();
    }
    char[] typed = ask("Passphrase for the new key (empty for none): ").orElse(new char[0]);
    if (typed.length > 0 && !Arrays.equals(typed, ask("The same again: ").orElse(null))) {
      throw new BadInputException("The two passphrases differ, so no key was made. Try again.");
    }
    return typed;
  }

  private Optional<char[]> fromEnvironment() {
    String value = environment.get(VARIABLE);
    if (value != null && value.contains("\ufffd")) {
      // Java has lost those characters, and a key locked with what is left would open nowhere else.
      throw new BadInputException(
          VARIABLE
              + " holds characters that this locale cannot spell.\nRun with a UTF-8 locale, such as LANG=C.UTF-8.");
    }
    return Optional.ofNullable(value).map(String::toCharArray);
  }

  private static Optional<char[]> ask(String prompt) {
    return Optional.ofNullable(System.console()).map(console -> console.readPassword("%s", prompt));
  }
}
