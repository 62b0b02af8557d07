package dev.telestion.resolver.plan;

import dev.telestion.common.UserFacingException;
import dev.telestion.resolver.model.Identifier;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The request or a member of a stack. {@link ServiceTreeBuilder} turns it into a service or a
 * stack, or fails.
 */
final class ServiceNode {
  /** The end of a chain of descriptors: a class, source, script or program. */
  record Leaf(Identifier main, LookupScope scope) {}

  final String identifier;
  final boolean optional;
  final List<ServiceNode> after;
  final List<ServiceNode> members = new ArrayList<>();

  /** The descriptor files on the way here, to tell a cycle. */
  final List<Link> visited;

  /** The members that this site leaves out. Nothing has been looked up for them. */
  final List<ServiceNode> disabled = new ArrayList<>();

  /** The keys of the configuration that its templates ask for. */
  final Set<String> expandedKeys = new HashSet<>();

  DescriptorChain chain;
  @Nullable Leaf leaf;

  /** Why the archive of this optional member cannot be had, if so. */
  @Nullable UserFacingException unavailable;

  record Link(String key, String name) {}

  ServiceNode(
      String identifier,
      boolean optional,
      List<ServiceNode> after,
      List<Link> visited,
      DescriptorChain chain) {
    this.identifier = identifier;
    this.optional = optional;
    this.after = after;
    this.visited = new ArrayList<>(visited);
    this.chain = chain;
  }

  /** The services at and below this node, in start order. */
  List<ServiceNode> services() {
    if (leaf != null) {
      return List.of(this);
    }
    List<ServiceNode> services = new ArrayList<>();
    for (ServiceNode member : members) {
      services.addAll(member.services());
    }
    return services;
  }

  /** This node and all below it, whether enabled or not. */
  List<ServiceNode> all() {
    List<ServiceNode> all = new ArrayList<>(List.of(this));
    all.addAll(disabled);
    for (ServiceNode member : members) {
      all.addAll(member.all());
    }
    return all;
  }

  boolean isStack() {
    return !members.isEmpty() || !disabled.isEmpty();
  }

  /** What the descriptors at and below this node ask to have plotted. */
  List<String> plot() {
    Set<String> addresses = new LinkedHashSet<>();
    for (ServiceNode service : services()) {
      for (DescriptorChain.Step step : service.chain.steps()) {
        addresses.addAll(step.descriptor().plot());
      }
    }
    return List.copyOf(addresses);
  }
}
