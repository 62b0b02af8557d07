package dev.telestion.resolver.plan;

import dev.telestion.config.JsonValues;
import dev.telestion.config.Spelling;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Says why a member cannot run on as it is. It names keys, and never their values. */
public final class Differences {
  private Differences() {}

  public static String between(Member old, Member next) {
    List<String> reasons = new ArrayList<>();
    if (!old.describeVersion().equals(next.describeVersion())) {
      reasons.add("its version changes from " + versionOf(old) + " to " + versionOf(next));
    }
    List<String> fields = new ArrayList<>();
    addDifferingKeys("", fieldsOf(old), fieldsOf(next), fields);
    if (!fields.isEmpty()) {
      reasons.add("its descriptor differs in " + Spelling.list(fields));
    }
    if (reasons.isEmpty() && !old.workload().runsLike(next.workload())) {
      reasons.add("its code has changed");
    }
    List<String> keys = new ArrayList<>();
    addDifferingKeys("", old.config().values(), next.config().values(), keys);
    if (reasons.isEmpty() && keys.isEmpty() && old.isManual() && !next.isManual()) {
      reasons.add("it is no longer manual");
    }
    if (!keys.isEmpty()) {
      reasons.add("its configuration differs in " + Spelling.list(keys));
    }
    return reasons.isEmpty()
        ? "it has failed, and its supervision has changed"
        : String.join("; ", reasons);
  }

  private static String versionOf(Member member) {
    return member.describeVersion().isEmpty() ? "none" : member.describeVersion();
  }

  private static Map<String, @Nullable Object> fieldsOf(Member member) {
    Map<String, @Nullable Object> fields = new HashMap<>();
    fields.put("main", member.identifier());
    fields.put("task", member.isTask());
    fields.put("every", member.every());
    Workload workload = member.workload();
    if (workload instanceof Workload.OwnProcess apart) {
      fields.put("process", apart.javaOptions());
      fields.put("vertx", apart.vertx() == null ? null : 5);
      workload = apart.verticle();
    }
    if (workload instanceof Workload.InProcess verticle) {
      fields.put("options", verticle.options().values());
    } else if (workload instanceof Workload.Exec program) {
      fields.putAll(program.settings().byField());
    }
    return fields;
  }

  private static void addDifferingKeys(
      String prefix,
      Map<String, @Nullable Object> old,
      Map<String, @Nullable Object> next,
      List<String> differing) {
    Set<String> keys = new TreeSet<>(old.keySet());
    keys.addAll(next.keySet());
    for (String key : keys) {
      Map<String, @Nullable Object> before = JsonValues.asObject(old.get(key));
      Map<String, @Nullable Object> after = JsonValues.asObject(next.get(key));
      if (before != null && after != null) {
        addDifferingKeys(prefix + key + ".", before, after, differing);
      } else if (!Objects.equals(old.get(key), next.get(key))
          || old.containsKey(key) != next.containsKey(key)) {
        differing.add(prefix + key);
      }
    }
  }
}
