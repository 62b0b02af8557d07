package dev.telestion.runtimes.java;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.cache.Cache;
import dev.telestion.common.StartException;
import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CachingCompilerTest {
  @TempDir Path dir;
  private final Set<Path> read = new HashSet<>();

  private LoadedSource.Compiled compile(String helper) throws IOException {
    Files.writeString(
        dir.resolve("Main.java"),
        "public class Main extends io.vertx.core.AbstractVerticle { int value = Helper.value(); }");
    Files.writeString(dir.resolve("Helper.java"), helper);
    return new CachingCompiler()
        .compile(
            new Sources(dir.resolve("Main.java"), null, read::add),
            List.of(),
            new Cache(dir.resolve("cache")));
  }

  @Test
  void theFingerprintFollowsTheSourcesBesideTheMainOne() throws IOException {
    LoadedSource.Compiled first = compile("class Helper { static int value() { return 1; } }");
    assertThat(first.mainClass()).isEqualTo("Main");
    assertThat(read).contains(dir.resolve("Helper.java"));
    try (ZipFile jar = new ZipFile(first.jar().toFile())) {
      assertThat(jar.stream().map(ZipEntry::getName)).contains("Main.class", "Helper.class");
    }
    assertThat(compile("class Helper { static int value() { return 1; } }").fingerprint())
        .isEqualTo(first.fingerprint());
    assertThat(compile("class Helper { static int value() { return 2; } }").fingerprint())
        .isNotEqualTo(first.fingerprint());
  }

  @Test
  void anErrorNamesItsFileAndLine() {
    assertThatThrownBy(() -> compile("class Helper {\n static int value() { return \"\"; } }"))
        .isInstanceOf(StartException.class)
        .hasMessageContaining("Helper.java:2");
  }
}
