package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Cuts a child's output into lines without colour codes. */
public final class OutputLines implements OutputReader.Task {
  private static final int LONGEST_QUOTE = 300;
  private static final int PROMPT_MILLIS = 500;
  private static final int POLL_MILLIS = 10;

  // The control sequences, operating system commands and character set switches of ECMA-48.
  private static final Pattern ESCAPES =
      Pattern.compile("\\e(?:\\[[0-?]*+[ -/]*+[@-~]|][^\\a\\e]*+(?:\\a|\\e\\\\)|[()][0-B])");

  private final int longestLine;
  private final Consumer<String> lines;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private volatile String last = "";

  public OutputLines(int longestLine, Consumer<String> lines) {
    this.longestLine = longestLine;
    this.lines = lines;
  }

  String lastWords() {
    return asLastWords(last);
  }

  /** For the end of a sentence on how the child has ended. */
  public static String asLastWords(String quote) {
    // A long line is not cut, since a secret that is cut in two would no longer be masked.
    return quote.isEmpty() || quote.length() > LONGEST_QUOTE ? "" : "; its last output: " + quote;
  }

  @Override
  public void read(InputStream output) throws IOException, InterruptedException {
    byte[] block = new byte[8192];
    try {
      for (int length = output.read(block); length >= 0; length = output.read(block)) {
        int start = 0;
        for (int i = 0; i < length; i++) {
          boolean ends = block[i] == '\n' || block[i] == '\r';
          // A long line is not cut within a character.
          if (ends
              || (line.size() + i - start >= longestLine && (block[i] & 0xc0) != 0x80)
              || line.size() + i - start > longestLine + 3) {
            line.write(block, start, i - start);
            flush();
            start = ends ? i + 1 : i;
          }
        }
        line.write(block, start, length - start);
        flushIfAPrompt(output);
      }
    } finally {
      flush();
    }
  }

  private void flushIfAPrompt(InputStream output) throws IOException, InterruptedException {
    for (int waited = 0; line.size() > 0 && output.available() == 0; waited += POLL_MILLIS) {
      if (waited < PROMPT_MILLIS) {
        Thread.sleep(POLL_MILLIS);
      } else {
        flush();
      }
    }
  }

  private void flush() {
    String text = line.toString(UTF_8);
    String plain = text.indexOf(0x1b) < 0 ? text : ESCAPES.matcher(text).replaceAll("");
    line.reset();
    if (!plain.isEmpty()) {
      last = plain;
      lines.accept(plain);
    }
  }
}
