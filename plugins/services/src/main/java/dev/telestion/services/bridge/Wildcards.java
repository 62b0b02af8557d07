package dev.telestion.services.bridge;

import dev.telestion.common.ServiceFailure;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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

  /** The filters that no other one covers. */
  List<String> withoutCovered(Collection<String> filters) {
    return filters.stream()
        .filter(
            filter ->
                filters.stream()
                    .noneMatch(
                        other ->
                            !other.equals(filter)
                                && other.equals(unionIfOverlapping(other, filter))))
        .toList();
  }

  /** What earlier releases subscribed to: two filters that overlap became a wider one. */
  List<String> widened(Collection<String> filters) {
    List<String> apart = new ArrayList<>();
    for (String filter : filters) {
      apart.add(absorbOverlapping(filter, apart));
    }
    return apart;
  }

  private String absorbOverlapping(String filter, List<String> others) {
    for (String other : List.copyOf(others)) {
      String both = unionIfOverlapping(other, filter);
      if (both != null) {

        others.remove(other);
        return absorbOverlapping(both, others);
      }
    }
    return filter;
  }

  private @Nullable String unionIfOverlapping(String first, String second) {
    if (first.startsWith("$") != second.startsWith("$")
        || first.startsWith("$share/")
        || second.startsWith("$share/")) {
      return null;
    }
    String[] a = levels(first);
    String[] b = levels(second);
    StringJoiner union = new StringJoiner(separator.replace("\\", ""));
    for (int i = 0; i < Math.max(a.length, b.length); i++) {
      if ((i < a.length && a[i].equals(rest)) || (i < b.length && b[i].equals(rest))) {
        return union.add(rest).toString();
      } else if (i == a.length
          || i == b.length
          || !(a[i].equals(b[i]) || a[i].equals(one) || b[i].equals(one))) {
        return null;
      }
      union.add(a[i].equals(b[i]) ? a[i] : one);
    }
    return union.toString();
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
