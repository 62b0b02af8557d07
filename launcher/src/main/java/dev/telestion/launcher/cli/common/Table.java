package dev.telestion.launcher.cli.common;

import dev.telestion.launcher.log.Colour;
import dev.telestion.launcher.log.PlainText;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Aligned columns. A cell stays on its line, whatever it holds. */
public final class Table {
  private static final int WIDEST_PADDING = 60;

  public record Cell(String text, @Nullable Colour colour) {}

  private final List<List<Cell>> rows = new ArrayList<>();

  /** Each is a {@link Cell}, or is shown as its text; null is shown as nothing. */
  public Table row(@Nullable Object... values) {
    List<Cell> row = new ArrayList<>();
    for (Object value : values) {
      Cell cell =
          value instanceof Cell given
              ? given
              : new Cell(value == null ? "" : value.toString(), null);
      row.add(new Cell(PlainText.line(cell.text()), cell.colour()));
    }
    rows.add(row);
    return this;
  }

  String render(boolean colour) {
    int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<Cell> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        int width = row.get(i).text().length();
        widths[i] = width > WIDEST_PADDING ? widths[i] : Math.max(widths[i], width);
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<Cell> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        Cell cell = row.get(i);
        line.append(
            colour && cell.colour() != null ? cell.colour().paint(cell.text()) : cell.text());
        line.append(" ".repeat(2 + Math.max(0, widths[i] - cell.text().length())));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
