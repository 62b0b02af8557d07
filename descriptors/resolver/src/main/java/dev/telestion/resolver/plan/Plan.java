package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.config.Configuration;
import dev.telestion.resolver.loading.SharedArchive;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Everything that is to run, resolved, verified and validated. Its archives stay open until it is
 * closed; a service that was started from it keeps its own open for as long as it runs.
 *
 * @param config the station's: for a stack, what its members have in common
 * @param members each after those that it depends on
 * @param plot the addresses whose messages the status page shows
 * @param inputs the local files that it was made from, with their stamps at that time
 * @param hostProblems by {@link Archive#version}, why no newer one could be had
 */
public record Plan(
    String name,
    boolean isStack,
    Configuration config,
    List<Member> members,
    List<String> plot,
    List<SharedArchive> shared,
    Map<String, String> hostProblems,
    Map<Path, String> inputs,
    List<String> warnings,
    Runnable release)
    implements AutoCloseable {
  public List<Archive> archives() {
    return shared.stream().map(SharedArchive::get).toList();
  }

  public Set<String> versions() {
    return archives().stream().map(Archive::version).collect(Collectors.toSet());
  }

  @Override
  public void close() {
    release.run();
  }

  /** Its archive from the same location as this one, if that is another version. */
  public Optional<Archive> replacementFor(Archive archive) {
    return archives().stream()
        .filter(
            other ->
                other.location().recordedAs().isPresent()
                    && other.location().recordedAs().equals(archive.location().recordedAs())
                    && !other.sha256().equals(archive.sha256()))
        .findFirst();
  }
}
