package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.common.BadInputException;
import dev.telestion.common.FetchException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.UserFacingException;
import dev.telestion.resolver.model.Findings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects what is wrong, so that the user hears all of it at once and each thing once. */
final class ProblemCollector {
  private record Problem(UserFacingException cause, Set<String> services) {}

  private final Map<String, Problem> byMessage = new LinkedHashMap<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Set<Archive> suspects = new LinkedHashSet<>();
  private final ResolveRequest.Purpose purpose;

  ProblemCollector(ResolveRequest.Purpose purpose) {
    this.purpose = purpose;
  }

  void add(UserFacingException cause, @Nullable DescriptorChain where) {
    if (purpose == ResolveRequest.Purpose.SURVEY
        && (cause instanceof FetchException || cause instanceof RefusedException)) {
      warnings.add(
          "Not every archive was looked into, so the variables and secrets that those declare are unknown. Run 'telestion fetch' with the same options first.");
      return;
    }
    Problem problem =
        byMessage.computeIfAbsent(
            String.valueOf(cause.getMessage()),
            message -> new Problem(cause, new LinkedHashSet<>()));
    if (where != null) {
      if (!where.path().isEmpty()) {
        problem.services().add(String.join("/", where.path()));
      }
      suspects.addAll(where.archives());
    }
  }

  void addAll(Findings findings, DescriptorChain where) {
    findings.errors().forEach(error -> add(new BadInputException(error), where));
    findings.warnings().forEach(this::warn);
  }

  void warn(String warning) {
    if (purpose == ResolveRequest.Purpose.CHECK) {
      add(new BadInputException(warning), null);
    } else {
      warnings.add(warning);
    }
  }

  /** For what is doubtful, but not certainly a mistake. It fails no check. */
  void note(String note) {
    warnings.add(note);
  }

  /** A command that only looks or fetches may be given a configuration that is incomplete. */
  void addIfConfigIsJudged(UserFacingException cause, DescriptorChain where) {
    if (purpose.judgesConfig()) {
      add(cause, where);
    } else {
      note(cause.toString().lines().findFirst().orElse(""));
    }
  }

  List<String> warnings() {
    return List.copyOf(warnings);
  }

  boolean isEmpty() {
    return byMessage.isEmpty();
  }

  ResolutionException toException() {
    List<String> lines = new ArrayList<>();
    List<UserFacingException> causes = new ArrayList<>();
    byMessage.forEach(
        (message, problem) -> {
          String who = String.join(", ", problem.services());
          lines.add(who.isEmpty() ? message : who + ": " + message);
          causes.add(problem.cause());
        });

    String message =
        lines.size() == 1
            ? lines.get(0)
            : lines.size()
                + " problems:\n- "
                + String.join(
                    "\n- ", lines.stream().map(line -> line.replace("\n", "\n  ")).toList());
    // A mistyped field is often the reason for an error.
    for (String warning : warnings) {
      message += "\nNote: " + warning;
    }
    return new ResolutionException(message, causes, List.copyOf(suspects));
  }
}
