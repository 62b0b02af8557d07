package dev.telestion.runtimes.config;

import dev.telestion.common.BadInputException;
import dev.telestion.config.Heap;
import dev.telestion.config.TextDecoder;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * A whole text for SnakeYAML's scanner. Its own reader copies a long value anew for each kilobyte
 * of it.
 */
final class YamlText extends StreamReader {
  private static final int[] NO_EXCERPT = {};
  private static final int CHARACTERS_PER_HEAP_CHECK = 4096;

  private final String name;
  private final int[] text;
  private int index;
  private int documentStart;
  private int line;
  private int column;

  YamlText(String text, String name) {
    super("");
    Heap.require(4L * text.length(), name);
    this.name = name;
    this.text = new int[text.codePointCount(0, text.length())];
    for (int i = 0, offset = 0;
        i < this.text.length;
        offset += Character.charCount(this.text[i++])) {
      this.text[i] = text.codePointAt(offset);
      if (!isPrintable(this.text[i])) {
        throw new BadInputException(
            TextDecoder.place(name, text, offset) + ": a control character.");
      }
    }
  }

  @Override
  public Mark getMark() {
    return new Mark(name, index, line, column, NO_EXCERPT, 0);
  }

  @Override
  public void forward() {
    forward(1);
  }

  @Override
  public void forward(int length) {
    for (int i = 0; i < length && index < text.length; i++) {
      int c = text[index++];
      boolean endsLine =
          c == '\n' || c == 0x85 || c == 0x2028 || c == 0x2029 || (c == '\r' && peek() != '\n');
      line += endsLine ? 1 : 0;
      column = endsLine ? 0 : c == 0xFEFF ? column : column + 1;
      if (index % CHARACTERS_PER_HEAP_CHECK == 0) {
        Heap.require(0, name);
      }
    }
  }

  @Override
  public int peek() {
    return peek(0);
  }

  @Override
  public int peek(int ahead) {
    return index + ahead < text.length ? text[index + ahead] : 0;
  }

  @Override
  public String prefix(int length) {
    return new String(text, index, Math.min(length, text.length - index));
  }

  @Override
  public String prefixForward(int length) {
    String prefix = prefix(length);
    forward(length);
    return prefix;
  }

  @Override
  public int getColumn() {
    return column;
  }

  @Override
  public int getDocumentIndex() {
    return index - documentStart;
  }

  @Override
  public void resetDocumentIndex() {
    documentStart = index;
  }

  @Override
  public int getIndex() {
    return index;
  }

  @Override
  public int getLine() {
    return line;
  }
}
