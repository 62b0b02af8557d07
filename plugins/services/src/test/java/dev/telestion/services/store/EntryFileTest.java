package dev.telestion.services.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.services.StationTest;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EntryFileTest {
  private static final List<StoredMessage> VERSION_1 =
      List.of(
          new StoredMessage(
              1_700_000_000_000_000L,
              "tm",
              StoredMessage.Kind.BYTES,
              Buffer.buffer(new byte[] {0, -1, 10})),
          new StoredMessage(
              1_700_000_000_000_001L, "höhe", StoredMessage.Kind.TEXT, Buffer.buffer("12 m")),
          new StoredMessage(
              1_700_000_000_500_000L, "tm", StoredMessage.Kind.JSON, Buffer.buffer("{\"a\":1}")));

  private static byte[] write(List<StoredMessage> entries) throws IOException {
    Path folder = Files.createTempDirectory("entries");
    EntryWriter writer = EntryWriter.create(folder.resolve("a.rec"), FileKind.RECORDING);
    for (StoredMessage entry : entries) {
      writer.append(entry);
    }
    writer.flush();
    writer.channel().close();
    byte[] bytes = Files.readAllBytes(writer.file());
    Files.delete(writer.file());
    Files.delete(folder);
    return bytes;
  }

  private static List<StoredMessage> read(byte[] bytes) throws IOException {
    Path file = Files.write(Files.createTempFile("entries", ".rec"), bytes);
    try (EntryReader reader = EntryReader.open(file, FileKind.RECORDING, 0)) {
      List<StoredMessage> entries = new ArrayList<>();
      for (StoredMessage entry = reader.next(bytes.length);
          entry != null;
          entry = reader.next(bytes.length)) {
        entries.add(entry);
      }
      return entries;
    } finally {
      Files.delete(file);
    }
  }

  private static byte[] fixture() throws IOException {
    try (InputStream in = EntryFileTest.class.getResourceAsStream("/version-1/pass.rec")) {
      return in.readAllBytes();
    }
  }

  @Test
  void versionOneIsReadAndWrittenAsDocumented() throws IOException {
    assertThat(read(fixture())).isEqualTo(VERSION_1);
    assertThat(write(VERSION_1)).isEqualTo(fixture());
  }

  @Test
  void aNewerVersionAndAForeignFileAreRefused() throws IOException {
    byte[] newer = fixture();
    newer[11] = 2;

    assertThatThrownBy(() -> read(newer)).hasMessageContainingAll("version 2", "newer Telestion");
    assertThatThrownBy(() -> read("<html>".getBytes(UTF_8)))
        .hasMessageContaining("not a Telestion recording");
  }

  @Test
  void aFileCutAnywhereGivesEveryWholeEntry() throws IOException {
    byte[] whole = fixture();
    int[] ends = {40, 72, 104};
    for (int length = 0; length <= whole.length; length++) {
      int cut = length;
      List<StoredMessage> intact =
          VERSION_1.subList(0, (int) IntStream.of(ends).filter(end -> end <= cut).count());

      assertThat(read(Arrays.copyOf(whole, cut))).isEqualTo(intact);
    }
    assertThat(read(Arrays.copyOf(whole, 5000)))
        .as("with zeros, as after a loss of power")
        .isEqualTo(VERSION_1);
  }

  @Property(seed = "1", tries = 200)
  void aChangedByteCostsOneEntryAndChangesNone(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    List<StoredMessage> entries =
        StationTest.frames(20, 50).stream()
            .map(bytes -> new StoredMessage(seed, "tm", StoredMessage.Kind.BYTES, bytes))
            .toList();
    byte[] bytes = write(entries);
    bytes[random.nextInt(FileKind.HEADER_SIZE, bytes.length)] ^= (byte) random.nextInt(1, 256);

    List<StoredMessage> read = read(bytes);

    assertThat(read).hasSize(19);
    assertThat(entries).containsSubsequence(read);
  }

  @Test
  void entriesMayBeLargerThanTheBuffers() throws IOException {
    List<StoredMessage> entries =
        StationTest.frames(12, 600_000).stream()
            .map(bytes -> new StoredMessage(1, "tm", StoredMessage.Kind.BYTES, bytes))
            .toList();

    assertThat(read(write(entries)).equals(entries)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"..", ".", "", "a/../../b", "a\\b", "*"})
  void noNameLeavesItsFolder(String name) {
    assertThat(FileNames.of(name)).matches("[\\w%-][\\w%.-]*");
  }
}
