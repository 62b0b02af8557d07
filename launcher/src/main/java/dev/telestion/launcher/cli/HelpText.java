package dev.telestion.launcher.cli;

import dev.telestion.launcher.cli.common.HelpHeading;
import dev.telestion.launcher.log.Colour;
import java.lang.reflect.Field;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** A command's help in groups. Unlike picocli's, it never breaks a word. */
final class HelpText {
  private static final int NAMES_WIDTH = 28;
  private static final int WIDEST = 110;

  private final CommandSpec command;
  private final boolean colour;
  private final int width;
  private final StringBuilder text = new StringBuilder();

  HelpText(CommandSpec command, boolean colour) {
    this.command = command;
    this.colour = colour;
    this.width = Math.min(WIDEST, command.usageMessage().width()) - 1;
  }

  String render() {
    text.append("Usage: ")
        .append(bold(command.qualifiedName()))
        .append(command.subcommands().isEmpty() ? "" : " COMMAND");
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      String label = parameter.paramLabel() + (parameter.isMultiValue() ? "..." : "");
      text.append(' ').append(parameter.arity().min() == 0 ? "[" + label + "]" : label);
    }
    command.options().stream()
        .filter(OptionSpec::required)
        .forEach(
            option ->
                text.append(' ')
                    .append(option.longestName())
                    .append(' ')
                    .append(option.paramLabel()));
    text.append(" [OPTIONS]\n");
    wrap(String.join(" ", command.usageMessage().description()), 0, 0);
    Map<String, Map<String, String[]>> groups = new LinkedHashMap<>();
    for (PositionalParamSpec parameter : command.positionalParameters()) {
      groups
          .computeIfAbsent("", heading -> new LinkedHashMap<>())
          .put(parameter.paramLabel(), parameter.description());
    }
    command
        .subcommands()
        .forEach(
            (name, below) ->
                groups
                    .computeIfAbsent(
                        command.parent() == null ? Commands.headingOf(name) : "Commands",
                        heading -> new LinkedHashMap<>())
                    .put(name, below.getCommandSpec().usageMessage().description()));
    command.options().stream()
        .filter(option -> !option.hidden())
        .sorted(Comparator.comparing(option -> headingOf(option).equals("Options")))
        .forEach(
            option ->
                groups
                    .computeIfAbsent(headingOf(option), heading -> new LinkedHashMap<>())
                    .put(spelling(option), option.description()));
    // Options line up with each other, and so do commands and parameters.
    Map<Boolean, Integer> columns =
        groups.values().stream()
            .flatMap(entries -> entries.keySet().stream())
            .filter(name -> name.length() + 4 <= NAMES_WIDTH)
            .collect(
                Collectors.toMap(
                    name -> name.startsWith("-"), name -> name.length() + 4, Math::max));
    groups.forEach(
        (heading, entries) ->
            group(
                heading,
                entries,
                columns.getOrDefault(
                    entries.keySet().iterator().next().startsWith("-"), NAMES_WIDTH)));
    for (String paragraph : command.usageMessage().footer()) {
      text.append(paragraph.startsWith("%n") ? "\n" : "");
      wrap(paragraph, 0, 0);
    }
    return text.toString();
  }

  private void group(String heading, Map<String, String[]> entries, int column) {
    text.append('\n').append(heading.isEmpty() ? "" : bold(heading + ":") + "\n");

    entries.forEach(
        (name, description) -> {
          boolean fits = name.length() + 4 <= column;
          text.append("  ")
              .append(colour ? Colour.YELLOW.paint(name) : name)
              .append(fits ? "" : "\n");
          wrap(String.join(" ", description), fits ? name.length() + 2 : 0, column);
        });
  }

  /** The text is one of picocli's, and so a format string. */
  private void wrap(String prose, int start, int indent) {
    int column = start;
    for (String word : prose.replace("%n", "").replace("%%", "%").strip().split(" ", -1)) {
      if (column > indent && column + 1 + word.length() > width) {
        text.append('\n');
        column = 0;
      }
      int gap = column <= indent ? indent - column : 1;
      text.append(" ".repeat(gap)).append(word);
      column += gap + word.length();
    }
    text.append('\n');
  }

  private static String spelling(OptionSpec option) {
    return String.join(", ", option.names())
        + (option.arity().max() == 0 ? "" : " " + option.paramLabel());
  }

  private static String headingOf(OptionSpec option) {
    Field field = (Field) option.userObject();
    HelpHeading heading =
        field.isAnnotationPresent(HelpHeading.class)
            ? field.getAnnotation(HelpHeading.class)
            : field.getDeclaringClass().getAnnotation(HelpHeading.class);
    return heading == null ? "Options" : heading.value();
  }

  private String bold(String words) {
    return colour ? Colour.BOLD.paint(words) : words;
  }
}
