package dev.telestion.services.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.services.store.DiskSync;
import dev.telestion.services.store.EntryWriter;
import dev.telestion.services.store.FileKind;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskRoomTest {
  private static final int MIB = 1 << 20;

  @TempDir Path folder;
  private final List<String> said = new ArrayList<>();

  /** A recording of 256 MiB, as far as its size says. */
  private Path recording(String name) throws IOException {
    Path file = folder.resolve(name);
    DiskSync sync = new DiskSync();
    sync.retire(EntryWriter.create(file, FileKind.RECORDING));
    sync.close();
    return enlarge(file);
  }

  private static Path enlarge(Path file) throws IOException {
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(256L * MIB);
    }
    return file;
  }

  private DiskRoom lacking(long mebibytes, boolean deletes) {
    return new DiskRoom(
        folder, "r", Folders.freeRoom(folder) + mebibytes * MIB, deletes, said::add);
  }

  @Test
  void onlyItsOwnOldestClosedRecordingGoes() throws IOException {
    Path others = recording("20200101T000000.000Z-r-2-00000001.rec");
    Path link =
        Files.createSymbolicLink(folder.resolve("20200102T000000.000Z-r-00000001.rec"), others);
    Path text =
        enlarge(
            Files.writeString(
                folder.resolve("20200103T000000.000Z-r-00000001.rec"), "my own notes"));
    EntryWriter replica =
        EntryWriter.create(
            folder.resolve("20200104T000000.000Z-r-00000001.rec"), FileKind.RECORDING);
    enlarge(replica.file());
    lacking(0, false).protect(replica);
    Path oldest = recording("20200105T000000.000Z-r-00000001.rec");
    Path newer = recording("20200105T000000.000Z-r-00000002.rec");

    lacking(128, true).require(1, new DiskSync());

    assertThat(Folders.list(folder)).containsExactly(others, link, text, replica.file(), newer);
    assertThat(said).singleElement().asString().contains(oldest.toString());
  }

  @Test
  void nothingGoesUnaskedOrInVain() throws IOException {
    Path only = recording("20200105T000000.000Z-r-00000001.rec");

    assertThatThrownBy(() -> lacking(128, false).require(1, new DiskSync()))
        .matches(Failures::isDiskFull);
    assertThatThrownBy(() -> lacking(1024, true).require(1, new DiskSync()))
        .matches(Failures::isDiskFull);

    assertThat(only).exists();
  }
}
