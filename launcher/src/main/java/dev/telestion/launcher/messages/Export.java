package dev.telestion.launcher.messages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.bus.body.BodyText;
import dev.telestion.bus.body.JsonLine;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes recordings in another format. Blocks.
 *
 * @param forSpreadsheet whether the CSV gets a byte-order mark and plain times
 */
public record Export(Excerpt excerpt, Format format, boolean forSpreadsheet) {
  public enum Format {
    CSV,
    JSONL,
    RAW
  }

  /** Returns the number of messages. Only a failure to write is an {@link IOException}. */
  public long writeTo(OutputStream out) throws IOException {
    CsvTable table = new CsvTable(forSpreadsheet);
    if (format == Format.CSV) {
      excerpt.visit(table::survey);
      out.write(table.header().getBytes(UTF_8));
    }
    return excerpt.visit(
        message ->
            out.write(
                switch (format) {
                  case CSV -> table.row(message).getBytes(UTF_8);
                  case JSONL -> jsonLine(message).getBytes(UTF_8);
                  case RAW -> message.bytes().getBytes();
                }));
  }

  static @Nullable String textOf(StoredMessage message, byte[] bytes) {
    return message.kind() == StoredMessage.Kind.BYTES
        ? BodyText.of(bytes)
        : new String(bytes, UTF_8);
  }

  private static String jsonLine(StoredMessage message) {
    boolean isText = message.kind() != StoredMessage.Kind.BYTES;
    // JSON leaves the C1 controls as they are, and a terminal would obey them.
    return PlainText.line(
            JsonLine.write(message.micros(), message.address(), message.bytes().getBytes(), isText))
        + "\n";
  }
}
