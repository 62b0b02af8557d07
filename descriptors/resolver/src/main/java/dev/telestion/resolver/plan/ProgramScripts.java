package dev.telestion.resolver.plan;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * The local files that a program reads anew at each start.
 *
 * @param files the program and the scripts among its arguments
 * @param modules the files of the same kind beside those scripts, with the time of their last
 *     change
 */
public record ProgramScripts(List<Path> files, Map<Path, Instant> modules) {
  static final ProgramScripts NONE = new ProgramScripts(List.of(), Map.of());

  private static final Pattern SCRIPT_NAME =
      Pattern.compile(
          "(?i).*\\.(pyz?|sh|bash|[cm]?js|ts|rb|pl|lua|php|r|jl|tcl|awk|jar|java|groovy)");

  /** Only scripts count as code. Any other file may be one that the program writes. */
  static boolean isScript(Path file) {
    return Files.isRegularFile(file) && (isNamedLikeOne(file) || ProgramFormat.hasShebang(file));
  }

  static boolean isNamedLikeOne(Path file) {
    return SCRIPT_NAME.matcher(file.toString()).matches();
  }

  static ProgramScripts of(List<Path> files) {
    Map<Path, Instant> modules = new TreeMap<>();
    for (Path script : files.stream().filter(ProgramScripts::isNamedLikeOne).toList()) {
      String suffix = script.toString().substring(script.toString().lastIndexOf('.'));
      try {
        for (Path file :
            Folders.list(requireNonNull(script.toAbsolutePath().normalize().getParent()))) {
          if (file.toString().endsWith(suffix) && Files.isRegularFile(file)) {
            // Unlike the date of the content, this one is new after a copy that keeps dates.
            modules.put(file, ((FileTime) Files.getAttribute(file, "unix:ctime")).toInstant());
          }
        }
      } catch (IOException unreadable) {
        // Only a hint depends on them.
      }
    }
    return new ProgramScripts(List.copyOf(files), modules);
  }

  /** One that has changed, other than the files that a reload follows anyway. */
  public Optional<String> moduleChangedSince(Instant time, Set<Path> followed) {
    return modules.keySet().stream()
        .filter(file -> requireNonNull(modules.get(file)).isAfter(time))
        .filter(
            file ->
                followed.stream()
                    .noneMatch(other -> other.toAbsolutePath().normalize().equals(file)))
        .map(Path::toString)
        .findFirst();
  }
}
