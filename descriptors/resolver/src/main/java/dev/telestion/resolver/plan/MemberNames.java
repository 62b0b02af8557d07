package dev.telestion.resolver.plan;

import dev.telestion.common.BadInputException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Names the services of nested stacks: by their own names, unless two would share one. */
final class MemberNames {
  private MemberNames() {}

  /** Disabled members count too, so that a service has the same name at every site. */
  static Map<ServiceNode, String> of(ServiceNode root, ProblemCollector problems) {
    List<ServiceNode> services = root.services();
    Map<String, Integer> uses = new HashMap<>();
    for (ServiceNode node : root.all()) {
      for (ServiceNode service : node.leaf != null ? List.of(node) : node.disabled) {
        uses.put(ownName(service), uses.getOrDefault(ownName(service), 0) + 1);
      }
    }
    Map<ServiceNode, String> names = new HashMap<>();
    Set<String> taken = new HashSet<>();
    for (ServiceNode service : services) {
      boolean shared = uses.getOrDefault(ownName(service), 0) > 1;
      String name = shared ? longName(service) : ownName(service);
      if (!taken.add(name)) {
        problems.add(
            new BadInputException("Two services would be named \"" + name + "\". Rename one."),
            service.chain);
      }
      names.put(service, name);
    }
    return names;
  }

  /** The same for the nested stacks themselves. */
  static Map<ServiceNode, String> ofStacks(ServiceNode root) {
    List<ServiceNode> stacks = root.all().stream().skip(1).filter(ServiceNode::isStack).toList();
    Map<String, Integer> uses = new HashMap<>();
    stacks.forEach(stack -> uses.merge(ownName(stack), 1, Integer::sum));
    Map<ServiceNode, String> names = new HashMap<>();
    for (ServiceNode stack : stacks) {
      names.put(stack, uses.getOrDefault(ownName(stack), 0) > 1 ? longName(stack) : ownName(stack));
    }
    return names;
  }

  /** The names that a member may get, which is not known until the whole tree is. */
  static List<String> candidates(ServiceNode member) {
    return Stream.of(ownName(member), longName(member)).distinct().toList();
  }

  private static String longName(ServiceNode service) {
    return String.join("-", service.chain.path());
  }

  static String ownName(ServiceNode service) {
    List<String> path = service.chain.path();
    return path.get(path.size() - 1);
  }
}
