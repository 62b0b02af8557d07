package dev.telestion.descriptors.plan;

import dev.telestion.descriptors.model.Identifier;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The request or a member of a stack. The walk turns it into a service or a stack, or fails. */
final class Node {
  /** The end of a chain of descriptors: a class, source, script or program. */
  record Leaf(Identifier main, Scope scope) {}

  final String identifier;
  final boolean optional;
  final List<Node> after;
  final List<Node> members = new ArrayList<>();

  /** The descriptor files on the way here, to tell a cycle. */
  final List<Link> chain;

  Trail trail;
  @Nullable Leaf leaf;

  record Link(String key, String name) {}

  Node(String identifier, boolean optional, List<Node> after, List<Link> chain, Trail trail) {
    this.identifier = identifier;
    this.optional = optional;
    this.after = after;
    this.chain = new ArrayList<>(chain);
    this.trail = trail;
  }

  /** The services at and below this node, in start order. */
  List<Node> services() {
    if (leaf != null) {
      return List.of(this);
    }
    List<Node> services = new ArrayList<>();
    for (Node member : members) {
      services.addAll(member.services());
    }
    return services;
  }
}
