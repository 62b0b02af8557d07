package dev.telestion.launcher.supervisor;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.WorkingCopy;
import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.archives.releases.Selection;
import java.nio.file.Path;
import java.util.List;

/** An archive that is only its version. */
record FakeArchive(String name, int number, Selection selection) implements Archive {
  @Override
  public ArchiveLocation location() {
    return new ArchiveLocation.Local(Path.of("/" + name + ".zip"), ArchiveLocation.Demand.NONE);
  }

  @Override
  public String sha256() {
    return String.valueOf(number).repeat(64);
  }

  @Override
  public ReleaseHistory history() {
    return ReleaseHistory.EMPTY;
  }

  @Override
  public String signer() {
    return null;
  }

  @Override
  public Path file() {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<Path> classPath() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Path unpacked() {
    throw new UnsupportedOperationException();
  }

  @Override
  public WorkingCopy workingCopy() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void close() {}
}
