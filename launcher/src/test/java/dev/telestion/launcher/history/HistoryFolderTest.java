package dev.telestion.launcher.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryFolderTest {
  @TempDir private Path dir;

  private static String line(String time, String text) {
    return "{\"time\":\"%s\",\"station\":\"north\",\"service\":null,\"kind\":\"started\",\"text\":\"%s\"}"
        .formatted(time, text);
  }

  private List<Object> texts(int damaged) throws IOException {
    List<Object> texts = new ArrayList<>();
    assertThat(HistoryFolder.in(dir).read(event -> texts.add(event.get("text"))))
        .isEqualTo(damaged);
    return texts;
  }

  @Test
  void aTornLastLineOfVersionOneCostsOnlyItselfWhereverItIsCut() throws IOException {
    Path folder = Files.createDirectory(dir.resolve(".telestion"));
    Files.writeString(folder.resolve("format"), "1\n");
    byte[] whole =
        (line("2026-05-04T09:30:00.000000Z", "first")
                + "\n"
                + line("2026-05-04T09:31:00.000000Z", "Höhe"))
            .getBytes(UTF_8);
    for (int cut = 1; cut < 90; cut++) {
      Files.write(folder.resolve("history.jsonl"), Arrays.copyOf(whole, whole.length - cut));

      HistoryFolder.in(dir).append(List.of(line("2026-05-04T10:00:00.000000Z", "next")));

      assertThat(texts(1)).containsExactly("first", "next");
    }
  }

  @Test
  void eventsKeepTheirOrderWhenTheClockStepsBack() throws IOException {
    HistoryFolder.in(dir)
        .append(
            List.of(line("2026-05-04T09:30:00Z", "before"), line("1970-01-01T00:00:20Z", "after")));

    assertThat(texts(0)).containsExactly("before", "after");
  }

  @Test
  void theOldestEventsGiveWayWithinTenMebibytes() throws IOException {
    for (int i = 0; i < 30; i++) {
      HistoryFolder.in(dir).append(List.of(line("2026-05-04T09:30:00Z", i + "x".repeat(500_000))));
    }

    assertThat(
            Folders.list(dir.resolve(".telestion")).stream()
                .mapToLong(file -> file.toFile().length())
                .sum())
        .isLessThan(10 << 20);
    assertThat(texts(0))
        .extracting(text -> Integer.valueOf(text.toString().replace("x", "")))
        .isSorted()
        .hasSizeGreaterThan(10)
        .endsWith(29);
  }

  @Test
  void aNewerFormatIsNeitherReadNorChanged() throws IOException {
    Files.writeString(Files.createDirectory(dir.resolve(".telestion")).resolve("format"), "2\n");

    assertThatThrownBy(() -> texts(0)).hasMessageContaining("newer Telestion");
    assertThatThrownBy(() -> HistoryFolder.in(dir).append(List.of("{}")))
        .hasMessageContaining("newer Telestion");
  }
}
