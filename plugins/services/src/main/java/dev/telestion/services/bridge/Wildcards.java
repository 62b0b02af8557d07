package dev.telestion.services.bridge;

import dev.telestion.common.ServiceFailure;
import java.util.Map;
import java.util.stream.Stream;

/** How a broker's subscriptions match names: level by level, with two wildcards. */
enum Wildcards {
  NATS("subject", '.', "*", ">"),
  MQTT("topic", '/', "+", "#");

  private final String noun;
  private final String separator;
  private final String one;
  private final String rest;

  Wildcards(String noun, char separator, String one, String rest) {
    this.noun = noun;
    this.separator = separator == '.' ? "\\." : "/";
    this.one = one;
    this.rest = rest;
  }

  boolean matches(String filter, String name) {
    String[] wanted = levels(filter);
    String[] given = levels(name);
    if (this == MQTT && name.startsWith("$") && isWildcard(wanted[0])) {
      return false;
    }
    for (int i = 0; i < wanted.length; i++) {
      if (wanted[i].equals(rest)) {
        return this == MQTT || i < given.length; // "a/#" matches "a", but "a.>" does not.
      }
      if (i == given.length || !(wanted[i].equals(one) || wanted[i].equals(given[i]))) {
        return false;
      }
    }
    return wanted.length == given.length;
  }

  /** Refuses at the start what the broker would refuse later, or silently. */
  void check(Map<String, String> publish, Map<String, String> subscribe) {
    if (publish.isEmpty() && subscribe.isEmpty()) {
      throw new ServiceFailure("There is nothing to bridge: set publish, subscribe or both");
    }
    for (String name : publish.values()) {
      if (!isFilter(name) || Stream.of(levels(name)).anyMatch(this::isWildcard)) {
        throw new ServiceFailure("publish: '%s' is no %s without wildcards".formatted(name, noun));
      }
    }
    for (String filter : subscribe.keySet()) {
      if (!isFilter(filter)) {
        throw new ServiceFailure("subscribe: '%s' is no valid %s".formatted(filter, noun));
      }
    }
  }

  private boolean isFilter(String filter) {
    String[] levels = levels(filter);
    for (int i = 0; i < levels.length; i++) {
      String level = levels[i];
      boolean plain =
          this == NATS
              ? !level.isEmpty() && level.chars().allMatch(c -> c > ' ')
              : level.chars().noneMatch(c -> c == '+' || c == '#' || c == 0);
      if (level.equals(rest) ? i < levels.length - 1 : !(plain || level.equals(one))) {
        return false;
      }
    }
    return !filter.isEmpty();
  }

  private boolean isWildcard(String level) {
    return level.equals(one) || level.equals(rest);
  }

  private String[] levels(String name) {
    return name.split(separator, -1);
  }
}
