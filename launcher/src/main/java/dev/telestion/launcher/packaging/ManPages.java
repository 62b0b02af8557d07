package dev.telestion.launcher.packaging;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** A page in man(7) for each command, from the model that {@code --help} is made of. */
record ManPages(String version, Instant builtAt) {
  private static final List<String> EXIT_CODES =
      List.of(
          "0 Success, or a clean stop.",
          "1 A running service failed for good, or a control command failed.",
          "2 The command line is wrong.",
          "3 status found nothing running.",
          "11 NATS or the cluster could not be joined.",
          "14 Configuration or a descriptor is bad or missing.",
          "15 A service did not start.",
          "16 An archive or key could not be fetched.",
          "17 An archive was refused.");

  void writeTo(Path folder, CommandSpec command) throws IOException {
    Files.writeString(
        Files.createDirectories(folder).resolve(command.qualifiedName("-") + ".1"), page(command));
    for (CommandLine below : command.subcommands().values()) {
      writeTo(folder, below.getCommandSpec());
    }
  }

  private String page(CommandSpec command) {
    String name = escape(command.qualifiedName("-"));
    LocalDate date = LocalDate.ofInstant(builtAt, ZoneOffset.UTC);
    String description = prose(command.usageMessage().description());
    StringBuilder page = new StringBuilder();
    page.append(
        ".TH %s 1 %s \"Telestion %s\"\n.nh\n.ad l\n"
            .formatted(name.toUpperCase(Locale.ROOT), date, version));
    page.append(".SH NAME\n" + name + " \\- " + description.lines().findFirst().orElse("") + "\n");
    page.append(".SH SYNOPSIS\n" + bold(command.qualifiedName()) + " " + synopsis(command) + "\n");
    page.append(".SH DESCRIPTION\n" + description + "\n");
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      page.append(item(italic(parameter.paramLabel()), prose(parameter.description())));
    }
    for (String paragraph : command.usageMessage().footer()) {
      page.append(".PP\n" + prose(paragraph) + "\n");
    }
    page.append(command.subcommands().isEmpty() ? "" : ".SH COMMANDS\n");
    for (CommandLine below : command.subcommands().values()) {
      CommandSpec spec = below.getCommandSpec();
      page.append(item(reference(spec), prose(spec.usageMessage().description())));
    }
    page.append(".SH OPTIONS\n");
    for (OptionSpec option : command.options()) {
      page.append(option.hidden() ? "" : item(spelling(option), prose(option.description())));
    }
    if (command.parent() == null) {
      page.append(".SH EXIT STATUS\n");
      for (String line : EXIT_CODES) {
        int space = line.indexOf(' ');
        page.append(item(bold(line.substring(0, space)), line.substring(space + 1)));
      }
    }
    String more = command.parent() == null ? "" : reference(command.parent()) + "\n.PP\n";
    return page
        + ".SH SEE ALSO\n"
        + more
        + "The manual is in "
        + italic("/usr/share/doc/telestion/docs")
        + ", or in the tarball's "
        + italic("docs")
        + " folder.\n";
  }

  private static String synopsis(CommandSpec command) {
    StringBuilder line =
        new StringBuilder(command.subcommands().isEmpty() ? "" : italic("COMMAND") + " ");
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      String label = italic(parameter.paramLabel()) + (parameter.isMultiValue() ? "..." : "");
      line.append(parameter.arity().min() == 0 ? "[" + label + "] " : label + " ");
    }
    command.options().stream()
        .filter(OptionSpec::required)
        .forEach(option -> line.append(bold(option.longestName()) + value(option) + " "));
    return line + "[" + italic("OPTIONS") + "]";
  }

  private static String spelling(OptionSpec option) {
    return List.of(option.names()).stream().map(ManPages::bold).collect(Collectors.joining(", "))
        + value(option);
  }

  private static String value(OptionSpec option) {
    return option.arity().max() == 0 ? "" : " " + italic(option.paramLabel());
  }

  private static String reference(CommandSpec command) {
    return bold(command.qualifiedName("-")) + "(1)";
  }

  private static String item(String term, String text) {
    return ".TP\n" + term + "\n" + text + "\n";
  }

  private static String bold(String text) {
    return "\\fB" + escape(text) + "\\fR";
  }

  private static String italic(String text) {
    return "\\fI" + escape(text) + "\\fR";
  }

  /** From picocli's texts, which are format strings. */
  private static String prose(String... lines) {
    return escape(String.join(" ", lines).replace("%n", " ").replace("%%", "%").strip());
  }

  private static String escape(String text) {
    String plain = text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq");
    return plain.replace("~", "\\(ti").replaceAll("(?m)^\\.", "\\\\&.");
  }
}
