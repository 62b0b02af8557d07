package dev.telestion.archives;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.testing.TestMachine;
import dev.telestion.archives.testing.Tool;
import dev.telestion.archives.testing.Zips;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UnpackingTest {
  private static final byte[] TEXT = "text".getBytes(UTF_8);

  @RegisterExtension final TestMachine station = new TestMachine();

  private Archive open(Path file) {
    return TestMachine.archives(station.settings())
        .obtain(
            new ArchiveLocation.Local(file, ArchiveLocation.Demand.NONE), TestMachine.PUBLISHED);
  }

  private Archive open(byte[] zip) {
    return open(station.write("app.zip", zip));
  }

  /** Rewrites the unpacked size that the central directory declares for every entry. */
  private static byte[] declaring(int size, byte[] zip) {
    ByteBuffer bytes = ByteBuffer.wrap(zip).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.range(0, zip.length - 28)
        .filter(at -> bytes.getInt(at) == 0x02014b50)
        .forEach(at -> bytes.putInt(at + 24, size));
    return zip;
  }

  @Test
  void theClassPathIsTheArchiveAndItsLibrariesInOrder() {
    Path library;
    try (Archive archive =
        open(
            Zips.of(
                Map.of(
                    "lib/b.jar",
                    TEXT,
                    "lib/a.jar",
                    Zips.version("a"),
                    "lib/more/c.jar",
                    TEXT,
                    "d.jar",
                    TEXT)))) {
      assertThat(archive.classPath())
          .extracting(path -> path.getFileName().toString())
          .containsExactly("archive.zip", "a.jar", "b.jar");
      library = archive.classPath().get(1);
      assertThat(library).hasBinaryContent(Zips.version("a"));
    }
    assertThat(library).doesNotExist();
  }

  @Test
  void unpackingKeepsExecutableBitsAndInnerLinks() throws IOException {
    station.write("tree/bin/tool", TEXT).toFile().setExecutable(true);
    station.write("tree/data", TEXT);
    Files.createSymbolicLink(station.home.resolve("tree/bin/data"), Path.of("../data"));
    Tool.run(station.home.resolve("tree"), "zip -qry ../app.zip bin data");
    try (Archive archive = open(station.home.resolve("app.zip"))) {
      assertThat(archive.unpacked().resolve("bin/tool")).isExecutable();
      assertThat(Files.isExecutable(archive.unpacked().resolve("data"))).isFalse();
      assertThat(archive.unpacked().resolve("bin/data")).isSymbolicLink().hasContent("text");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"../outside", "a/../../outside", "/outside", "a\\..\\..\\outside"})
  void anEntryOutsideTheFolderIsRefusedBeforeAnythingIsUnpacked(String name) {
    assertThatThrownBy(() -> open(Zips.of(Map.of(name, TEXT))))
        .isInstanceOf(RefusedException.class)
        .hasMessageContainingAll(name, "outside its folder");
  }

  @Test
  void aLinkNeitherLeadsOutsideNorIsWrittenThrough() throws IOException {
    byte[] target =
        Files.createDirectory(station.home.resolve("outside")).toString().getBytes(UTF_8);
    for (Map<String, byte[]> entries :
        List.of(Map.of("link", target), Map.of("link", target, "link/file", TEXT))) {
      Path zip = station.write("app.zip", Zips.of(entries));
      UnixModes.write(zip, name -> name.equals("link") ? 0120777 : UnixModes.FILE);
      try (Archive archive = open(zip)) {
        assertThatThrownBy(archive::unpacked)
            .isInstanceOf(RefusedException.class)
            .hasMessageContaining("link");
      }
    }
    assertThat(station.home.resolve("outside")).isEmptyDirectory();
  }

  @Test
  void sizesAreHeldToTheLimitAndEntriesToTheirDeclaredSize() {
    byte[] huge = declaring(0xf0000000, Zips.of(Map.of("a", TEXT, "b", TEXT, "c", TEXT)));
    assertThatThrownBy(() -> open(huge))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("8 GiB");
    try (Archive lying = open(declaring(10, Zips.of(Map.of("lib/a.jar", new byte[1 << 20]))))) {
      assertThatThrownBy(lying::classPath)
          .isInstanceOf(RefusedException.class)
          .hasMessageContaining("larger than it declares");
    }
  }

  @Test
  void moreThan200000EntriesAreRefused() throws IOException {
    Path zip =
        station.write(
            "app.zip",
            Zips.of(
                IntStream.rangeClosed(0, 200_000)
                    .boxed()
                    .collect(Collectors.toMap(String::valueOf, i -> new byte[0]))));
    assertThatThrownBy(() -> open(zip))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("200,000");
  }

  @Test
  void modesAreFoundInAZip64File() throws IOException {
    station.write("tool", TEXT).toFile().setExecutable(true);
    Tool.run(station.home, "zip -q -fz app.zip tool");
    assertThat(UnixModes.read(station.home.resolve("app.zip")).get("tool"))
        .matches(UnixModes::isExecutable);
  }
}
