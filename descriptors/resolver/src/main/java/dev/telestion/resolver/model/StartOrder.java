package dev.telestion.resolver.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The order that {@code after} puts on the members of one stack. */
public final class StartOrder {
  private final Map<String, Descriptor.StackEntry> byName = new HashMap<>();
  private final Set<String> visited = new HashSet<>();
  private final List<Descriptor.StackEntry> sorted = new ArrayList<>();

  private StartOrder(List<Descriptor.StackEntry> entries) {
    entries.forEach(entry -> byName.put(entry.name(), entry));
    entries.forEach(this::visit);
  }

  /** Each entry after those that it names, and otherwise as written. */
  public static List<Descriptor.StackEntry> sort(List<Descriptor.StackEntry> entries) {
    return new StartOrder(entries).sorted;
  }

  /** The names in each group of entries that wait for each other (Kosaraju's algorithm). */
  static List<String> cycles(List<Descriptor.StackEntry> entries) {
    Map<String, List<String>> dependents = new HashMap<>();
    for (Descriptor.StackEntry entry : entries) {
      for (String name : entry.after()) {
        dependents.computeIfAbsent(name, key -> new ArrayList<>()).add(entry.name());
      }
    }
    List<Descriptor.StackEntry> sorted = sort(entries);
    Set<String> grouped = new HashSet<>();
    List<String> cycles = new ArrayList<>();
    for (int i = sorted.size() - 1; i >= 0; i--) {
      Descriptor.StackEntry first = sorted.get(i);
      Set<String> group = new LinkedHashSet<>();
      Deque<String> open = new ArrayDeque<>(List.of(first.name()));
      while (!open.isEmpty()) {
        String name = open.pop();
        if (grouped.add(name)) {
          group.add(name);
          open.addAll(dependents.getOrDefault(name, List.of()));
        }
      }
      if (group.size() > 1 || (group.size() == 1 && first.after().contains(first.name()))) {
        cycles.add(String.join(", ", group));
      }
    }
    return cycles;
  }

  // Its depth is bounded by the limit on a stack's size.
  private void visit(Descriptor.StackEntry entry) {
    if (visited.add(entry.name())) {
      for (String name : entry.after()) {
        Descriptor.StackEntry dependency = byName.get(name);
        if (dependency != null) {
          visit(dependency);
        }
      }
      sorted.add(entry);
    }
  }
}
