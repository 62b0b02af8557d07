package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutputLinesTest {
  private final List<String> lines = new ArrayList<>();

  private OutputLines read(int longest, String output) throws Exception {
    OutputLines reader = new OutputLines(longest, lines::add);
    reader.read(new ByteArrayInputStream(output.getBytes(UTF_8)));
    return reader;
  }

  @Test
  void coloursProgressBarsAndEveryKindOfLineEndBecomePlainLines() throws Exception {
    OutputLines reader =
        read(100, "\033[1;32mready\033[0m\r\n\033]0;title\007 10%\r 20%\n\nno end");

    assertThat(lines).containsExactly("ready", " 10%", " 20%", "no end");
    assertThat(reader.lastWords()).endsWith(": no end");
  }

  @Test
  void aLongLineIsCutBetweenCharactersAndIsNotQuoted() throws Exception {
    String text = "Höhe 🚀".repeat(3000);

    OutputLines reader = read(1000, text + "\n" + "x".repeat(400));

    assertThat(String.join("", lines)).isEqualTo(text + "x".repeat(400));
    assertThat(lines).allMatch(line -> line.getBytes(UTF_8).length <= 1003);
    assertThat(reader.lastWords()).isEmpty();
  }
}
