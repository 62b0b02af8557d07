package dev.telestion.launcher.messages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.config.JsonOutput;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.services.recording.Playlist;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes recordings in another format, in flat memory. Blocks.
 *
 * @param addresses none for all
 * @param from the first microsecond that counts
 * @param to the first that does not
 */
public record Export(Path source, Format format, Set<String> addresses, long from, long to) {
  private static final Logger LOG = LoggerFactory.getLogger(Export.class);

  public enum Format {
    CSV,
    JSONL,
    RAW
  }

  private interface Visitor {
    void visit(StoredMessage message) throws IOException;
  }

  /** Returns the number of messages. Only a failure to write is an {@link IOException}. */
  public long writeTo(OutputStream out) throws IOException {
    Playlist playlist = reading(() -> new Playlist(source));
    CsvTable table = new CsvTable();
    if (format == Format.CSV) {
      visit(playlist, table::survey, batch -> {});
      playlist.rewind();
      out.write(table.header().getBytes(UTF_8));
    }
    return visit(
        playlist,
        message ->
            out.write(
                switch (format) {
                  case CSV -> table.row(message).getBytes(UTF_8);
                  case JSONL -> jsonLine(message).getBytes(UTF_8);
                  case RAW -> message.bytes().getBytes();
                }),
        Export::reportDamage);
  }

  static @Nullable String textOf(StoredMessage message, byte[] bytes) {
    return message.kind() == StoredMessage.Kind.BYTES
        ? BodyText.of(bytes)
        : new String(bytes, UTF_8);
  }

  private long visit(Playlist playlist, Visitor visitor, Consumer<Playlist.Batch> afterBatch)
      throws IOException {
    long count = 0;
    for (Optional<Playlist.Batch> batch = reading(playlist::next);
        batch.isPresent();
        batch = reading(playlist::next)) {
      for (StoredMessage message : batch.get().entries()) {
        if (message.micros() >= from
            && message.micros() < to
            && (addresses.isEmpty() || addresses.contains(message.address()))) {
          visitor.visit(message);
          count++;
        }
      }
      afterBatch.accept(batch.get());
    }
    return count;
  }

  private static void reportDamage(Playlist.Batch batch) {
    if (batch.damaged() > 0) {
      LOG.warn("Skipped {} damaged bytes in {}", batch.damaged(), batch.file());
    }
    if (batch.torn() > 0) {
      LOG.warn(
          "{} ends in a torn record of {} bytes, which is left out", batch.file(), batch.torn());
    }
  }

  private static String jsonLine(StoredMessage message) throws IOException {
    byte[] bytes = message.bytes().getBytes();
    String object = BodyFields.compact(bytes);
    String text = object == null ? textOf(message, bytes) : null;
    String body =
        object != null
            ? "\"body\":" + object
            : text != null
                ? "\"text\":" + JsonOutput.compact(text)
                : "\"hex\":\"" + HexFormat.of().formatHex(bytes) + "\"";
    // JSON leaves the C1 controls as they are, and a terminal would obey them.
    return PlainText.line(
            "{\"time\":\""
                + Times.format(message.micros())
                + "\",\"address\":"
                + JsonOutput.compact(message.address())
                + ","
                + body
                + "}")
        + "\n";
  }

  private <T> T reading(Callable<T> step) {
    try {
      return step.call();
    } catch (ServiceFailure e) {
      throw new BadInputException(
          e.getMessage() + ".\nName a .rec file, or a folder of them such as DATA_DIR/recordings.",
          e);
    } catch (Exception e) {
      throw new BadInputException("Cannot read " + source + ": " + Failures.reason(e) + ".", e);
    }
  }
}
