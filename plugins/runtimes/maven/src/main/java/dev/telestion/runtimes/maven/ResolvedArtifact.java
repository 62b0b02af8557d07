package dev.telestion.runtimes.maven;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.WorkingCopy;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.archives.releases.Selection;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A jar that has passed, with its dependencies behind it on the class path.
 *
 * @param held the jar, its POM, and whatever else passed the trust rules for it
 * @param workspace holds the other dependencies
 */
record ResolvedArtifact(
    Archive jar,
    @Nullable Archive pom,
    List<Path> dependencies,
    List<Archive> held,
    Workspace workspace)
    implements Archive {
  @Override
  public ArchiveLocation location() {
    return jar.location();
  }

  @Override
  public Path file() {
    return jar.file();
  }

  @Override
  public String sha256() {
    return jar.sha256();
  }

  @Override
  public @Nullable String signer() {
    return jar.signer();
  }

  @Override
  public List<Path> classPath() {
    return Stream.concat(jar.classPath().stream(), dependencies.stream()).toList();
  }

  @Override
  public Path unpacked() {
    return jar.unpacked();
  }

  @Override
  public WorkingCopy workingCopy() {
    return jar.workingCopy();
  }

  @Override
  public @Nullable String label() {
    return jar.label();
  }

  @Override
  public void labelAs(String label) {
    jar.labelAs(label);
  }

  @Override
  public Selection selection() {
    return jar.selection();
  }

  @Override
  public ReleaseHistory history() {
    return jar.history();
  }

  @Override
  public List<Archive> parts() {
    return pom == null ? List.of(jar) : List.of(jar, pom);
  }

  @Override
  public void close() {
    held.forEach(Archive::close);
    workspace.close();
  }
}
