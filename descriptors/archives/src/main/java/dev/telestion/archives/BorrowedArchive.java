package dev.telestion.archives;

import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.archives.releases.Selection;
import dev.telestion.archives.trust.Fingerprint;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An archive that the launcher has verified and holds open, as a member's own process sees it. */
public final class BorrowedArchive implements Archive {
  private final ArchiveLocation location;
  private final ArchiveLocation origin;
  private final String sha256;
  private final List<Path> classPath;
  private final UnpackedFiles files;

  /** The origin is what {@link #originOf} has given in the launcher. */
  public BorrowedArchive(
      String name, String origin, String sha256, List<Path> classPath, Path scratch) {
    this.location =
        new ArchiveLocation.Inner(
            classPath.get(0), name, ArchiveLocation.Demand.NONE, /* triedBefore= */ true);
    String place = origin.substring(0, origin.lastIndexOf('#'));
    ArchiveLocation.Demand demand =
        new ArchiveLocation.Demand(
            null, Fingerprint.parse(origin.substring(place.length() + 1)).orElse(null));
    this.origin =
        place.startsWith("/")
            ? new ArchiveLocation.Inner(Path.of(place), name, demand, /* triedBefore= */ true)
            : place.startsWith("file:")
                ? new ArchiveLocation.Local(Path.of(URI.create(place)), demand)
                : new ArchiveLocation.Remote(URI.create(place), demand);
    this.sha256 = sha256;
    this.classPath = classPath;
    this.files = new UnpackedFiles(new ZipContent(location, classPath.get(0)), scratch);
  }

  @Override
  public ArchiveLocation location() {
    return location;
  }

  /**
   * The URL of an archive, or the path of one that lies in another, and the signer that it is held
   * to.
   */
  public static String originOf(Archive archive) {
    ArchiveLocation location = archive.location();
    Object place =
        location instanceof ArchiveLocation.Inner inner
            ? inner.file().toAbsolutePath()
            : location.recordedAs().orElseThrow();
    return place + "#" + Objects.toString(location.demand().signer(), "");
  }

  @Override
  public ArchiveLocation beside(String name, ArchiveLocation.Demand demand) {
    return origin.beside(name, demand.orSignerOf(origin.demand()));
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
  public Path unpacked() {
    return files.whole();
  }

  @Override
  public WorkingCopy workingCopy() {
    return files.workingCopy();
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
  public void close() {
    files.close();
  }
}
