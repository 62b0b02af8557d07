package dev.telestion.launcher.messages;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.bus.body.BodyFields;
import dev.telestion.bus.body.OddNumbers;
import dev.telestion.bus.body.Times;
import dev.telestion.common.BadInputException;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.services.store.StoredMessage;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Messages as RFC 4180. It has to see all of them once, for its columns, before it writes any. */
final class CsvTable {
  /** As many as a spreadsheet takes. */
  private static final int MOST_COLUMNS = 16_000;

  private static final int MOST_NAME_CHARACTERS = 2 << 20;
  private static final Pattern NUMBER = Pattern.compile("-\\d++(?:\\.\\d++)?(?:[eE][+-]?\\d++)?");

  private final Map<List<String>, Integer> columns = new LinkedHashMap<>();
  private final StringBuilder row = new StringBuilder();
  private final boolean forSpreadsheet;
  private long nameCharacters;
  private boolean hasText;
  private boolean hasHex;

  CsvTable(boolean forSpreadsheet) {
    this.forSpreadsheet = forSpreadsheet;
  }

  void survey(StoredMessage message) {
    byte[] bytes = message.bytes().getBytes();
    List<BodyFields.Field> fields = BodyFields.of(bytes);
    if (fields == null) {
      boolean isText = Export.textOf(message, bytes) != null;
      hasText |= isText;
      hasHex |= !isText;
      return;
    }
    for (BodyFields.Field field : fields) {
      if (columns.putIfAbsent(field.path(), columns.size()) == null) {
        nameCharacters += field.name().length();
      }
    }
    if (columns.size() > MOST_COLUMNS || nameCharacters > MOST_NAME_CHARACTERS) {
      throw new BadInputException(
          "The messages have more different fields than the limit of 16,000 columns, with 2 MiB of names.\nChoose fewer with --address, or use --format jsonl.");
    }
  }

  String header() {
    List<String> last = new ArrayList<>(hasText ? List.of("text") : List.of());
    last.addAll(hasHex ? List.of("hex") : List.of());
    Set<String> taken = new HashSet<>(List.of("time", "address"));
    taken.addAll(last);
    row.setLength(0);
    row.append(forSpreadsheet ? "\ufeff" : "").append("time,address");
    for (List<String> path : columns.keySet()) {
      String name = String.join(".", path);
      while (!taken.add(name)) {
        name = "body." + name;
      }
      appendText(name);
    }
    last.forEach(this::appendText);
    return row + "\r\n";
  }

  String row(StoredMessage message) {
    byte[] bytes = message.bytes().getBytes();
    List<BodyFields.Field> fields = BodyFields.of(bytes);
    BodyFields.@Nullable Field[] cells = new BodyFields.Field[columns.size()];
    for (BodyFields.Field field : requireNonNullElse(fields, List.<BodyFields.Field>of())) {
      cells[requireNonNull(columns.get(field.path()))] = field;
    }
    row.setLength(0);
    String time = Times.format(message.micros());
    // A spreadsheet takes neither a T nor a zone, and no more than milliseconds.
    row.append(forSpreadsheet ? time.substring(0, time.length() - 4).replace('T', ' ') : time);
    appendText(message.address());
    for (BodyFields.Field cell : cells) {
      appendText(cell == null ? "" : cell.text());
    }
    String text = fields == null ? Export.textOf(message, bytes) : "";
    if (hasText) {
      appendText(requireNonNullElse(text, ""));
    }
    if (hasHex) {
      row.append(',').append(text == null ? HexFormat.of().formatHex(bytes) : "");
    }
    return row.append("\r\n").toString();
  }

  private void appendText(String text) {
    boolean quoted = false;
    for (int i = 0; i < text.length() && !quoted; i++) {
      // A spreadsheet in many languages splits at semicolons.
      quoted =
          text.charAt(i) < ' '
              || text.charAt(i) == '"'
              || text.charAt(i) == ','
              || text.charAt(i) == ';';
    }
    row.append(quoted ? ",\"" : ",").append(looksLikeAFormula(text) ? "'" : "");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c) && c != '\t' && c != '\n' && c != '\r') {
        row.append(PlainText.line(String.valueOf(c)));
      } else {
        row.append(c).append(c == '"' ? "\"" : "");
      }
    }
    row.append(quoted ? "\"" : "");
  }

  private static boolean looksLikeAFormula(String text) {
    String start = text.stripLeading();
    return text.startsWith("\t")
        || text.startsWith("\r")
        || (!start.isEmpty()
            && "=+-@".indexOf(start.charAt(0)) >= 0
            && !NUMBER.matcher(text).matches()
            && !OddNumbers.isOne(text));
  }
}
