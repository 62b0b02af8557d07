package dev.telestion.launcher.cli.launch;

import dev.telestion.archives.Archive;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Table;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A plan's services and archives, as {@code check} and {@code fetch} show them. */
final class PlanReport {
  private PlanReport() {}

  static Map<String, Object> json(Plan plan) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("name", plan.name());
    json.put("services", plan.members().stream().map(PlanReport::json).toList());
    json.put("archives", plan.archives().stream().map(PlanReport::json).toList());
    return json;
  }

  static void printArchives(Plan plan, Invocation invocation) {
    for (Archive archive : plan.archives()) {
      invocation.print(new Table().row(archive.location()));
      String signer =
          archive.location().pin() != null ? "none checked; the content is pinned" : "none checked";
      invocation.print(
          new Table()
              .row("", "sha256", archive.sha256())
              .row("", "signer", archive.signer() != null ? archive.signer() : signer));
    }
  }

  private static Map<String, Object> json(Member member) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("name", member.name());
    json.put("identifier", member.identifier());
    json.put("optional", member.optional());
    json.put("after", member.after());
    return json;
  }

  private static Map<String, @Nullable Object> json(Archive archive) {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("location", archive.location().toString());
    json.put("sha256", archive.sha256());
    json.put("signer", archive.signer());
    return json;
  }
}
