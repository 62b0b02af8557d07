package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.config.Configuration;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Everything that is to run, resolved, verified and validated. Its archives stay open until it is
 * closed; a service that was started from it keeps its own open for as long as it runs.
 *
 * @param config the station's: for a stack, what its members have in common
 * @param members each after those that it depends on
 * @param inputs the local files that it was made from, with their stamps at that time
 */
public record Plan(
    String name,
    boolean isStack,
    Configuration config,
    List<Member> members,
    List<Archive> archives,
    Map<Path, String> inputs,
    List<String> warnings,
    Runnable release)
    implements AutoCloseable {
  @Override
  public void close() {
    release.run();
  }
}
