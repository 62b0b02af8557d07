package dev.telestion.resolver.plan;

import dev.telestion.common.BadInputException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Names the services of nested stacks: by their own names, unless two would share one. */
final class MemberNames {
  private MemberNames() {}

  static Map<ServiceNode, String> of(List<ServiceNode> services, ProblemCollector problems) {
    Map<String, Integer> uses = new HashMap<>();
    for (ServiceNode service : services) {
      uses.put(ownName(service), uses.getOrDefault(ownName(service), 0) + 1);
    }
    Map<ServiceNode, String> names = new HashMap<>();
    Set<String> taken = new HashSet<>();
    for (ServiceNode service : services) {
      boolean shared = uses.getOrDefault(ownName(service), 0) > 1;
      String name = shared ? String.join("-", service.chain.path()) : ownName(service);
      if (!taken.add(name)) {
        problems.add(
            new BadInputException("Two services would be named \"" + name + "\". Rename one."),
            service.chain);
      }
      names.put(service, name);
    }
    return names;
  }

  private static String ownName(ServiceNode service) {
    List<String> path = service.chain.path();
    return path.get(path.size() - 1);
  }
}
