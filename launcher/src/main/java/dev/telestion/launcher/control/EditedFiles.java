package dev.telestion.launcher.control;

import dev.telestion.resolver.lookup.FileStamps;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.Workload;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/**
 * Tells whether the files that the plan in force was made from have been edited since. Thread-safe.
 */
final class EditedFiles {
  private volatile Map<Path, String> stamps = Map.of();

  void follow(Plan inForce) {
    Map<Path, String> read = new TreeMap<>(inForce.inputs());
    for (Member member : inForce.members()) {
      if (member.workload() instanceof Workload.Exec program) {
        // Each start reads these anew.
        program.scripts().files().forEach(read::remove);
      }
    }
    stamps = read;
  }

  /** A line for the answer to a start or restart, or nothing. Blocks. */
  String remark() {
    return stamps.entrySet().stream()
        .filter(file -> !FileStamps.of(file.getKey()).equals(file.getValue()))
        .findFirst()
        .map(
            file ->
                "\n"
                    + file.getKey()
                    + " has changed, and the station still runs as it was before. 'telestion reload' applies the change.")
        .orElse("");
  }
}
