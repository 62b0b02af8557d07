package dev.telestion.runtimes.maven;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.cache.Cache;
import dev.telestion.common.BadInputException;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RepositoryTest {
  @TempDir Path cache;

  @Property(seed = "6", tries = 500)
  void coordinatesAreRefusedOrStayInsideTheRepository(
      @ForAll @Chars({'a', '1', '.', '/', '%', '?', ':'}) @StringLength(max = 5) String text,
      @ForAll boolean asGroup) {
    try {
      String path =
          asGroup
              ? Repository.pathOf(text, "a", "1", "a.jar")
              : Repository.pathOf("g", "a", text, "a.jar");
      assertThat(URI.create("https://localhost/r/").resolve(path).normalize().getPath())
          .isEqualTo("/r/" + path);
    } catch (RefusedException refused) {
      assertThat(text).doesNotMatch("[a1]+(\\.[a1]+)*");
    }
  }

  @Test
  void aBadUrlIsRefusedWithoutItsPassword() {
    assertThatThrownBy(() -> Repository.of("id", "ftp://op:hunter2@localhost/"))
        .isInstanceOf(BadInputException.class)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void version1OfTheCacheOpensAndANewerOneIsRefused() throws IOException {
    Path folder =
        Files.createDirectories(
            cache.resolve("runtimes/maven/51701336f3958b48683e2f1fc27b1999/g/a/1"));
    Files.writeString(folder.resolve("a-1.jar"), "abc");
    Files.writeString(folder.resolve("a-1.jar.sha1"), "a9993e364706816aba3e25717850c26c9cd0d89d");
    Files.writeString(cache.resolve("runtimes/maven/format"), "1\n");
    assertThat(
            new MavenFileCache(new Cache(cache))
                .checkOut(
                    Repository.of("id", "https://localhost/r"),
                    "g/a/1/a-1.jar",
                    cache.resolve("copy")))
        .isTrue();

    Files.writeString(cache.resolve("runtimes/maven/format"), "2\n");
    assertThatThrownBy(() -> new MavenFileCache(new Cache(cache)))
        .hasMessageContaining("newer Telestion");
  }
}
