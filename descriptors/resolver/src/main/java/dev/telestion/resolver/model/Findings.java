package dev.telestion.resolver.model;

import java.util.LinkedHashSet;
import java.util.Set;

/** What is wrong with a descriptor. Warnings stop {@code check}, but not {@code run}. */
public record Findings(Set<String> errors, Set<String> warnings) {
  public Findings() {
    this(new LinkedHashSet<>(), new LinkedHashSet<>());
  }
}
