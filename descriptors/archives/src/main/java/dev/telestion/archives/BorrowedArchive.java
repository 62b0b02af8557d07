package dev.telestion.archives;

import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.archives.releases.Selection;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An archive that the launcher has verified and holds open, as a member's own process sees it. */
public final class BorrowedArchive implements Archive {
  private final ArchiveLocation location;
  private final String sha256;
  private final List<Path> classPath;
  private final Path scratch;
  private @Nullable Path unpacked;
  private int copies;

  public BorrowedArchive(String name, String sha256, List<Path> classPath, Path scratch) {
    this.location =
        new ArchiveLocation.Inner(
            classPath.get(0), name, ArchiveLocation.Demand.NONE, /* triedBefore= */ true);
    this.sha256 = sha256;
    this.classPath = classPath;
    this.scratch = scratch;
  }

  @Override
  public ArchiveLocation location() {
    return location;
  }

  @Override
  public Path file() {
    return classPath.get(0);
  }

  @Override
  public String sha256() {
    return sha256;
  }

  @Override
  public @Nullable String signer() {
    return null;
  }

  @Override
  public List<Path> classPath() {
    return classPath;
  }

  @Override
  public synchronized Path unpacked() {
    if (unpacked == null) {
      unpacked = unpackAnew();
    }
    return unpacked;
  }

  @Override
  public synchronized Path unpackAnew() {
    Path folder = scratch.resolve("unpacked-" + ++copies);
    new ZipContent(location, file()).unpack(folder);
    return folder;
  }

  @Override
  public Selection selection() {
    return Selection.PROVEN;
  }

  @Override
  public ReleaseHistory history() {
    return ReleaseHistory.EMPTY;
  }

  /** The launcher closes the archive, and clears the scratch folder with it. */
  @Override
  public void close() {}
}
