package dev.telestion.launcher.messages;

import dev.telestion.bus.body.Times;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.recording.Playlist;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The recorded messages that a user has asked for. It reads them in flat memory, and blocks. */
public final class Excerpt {
  private static final Logger LOG = LoggerFactory.getLogger(Excerpt.class);
  private static final int MOST_ADDRESSES_NAMED = 20;

  interface Visitor {
    void visit(StoredMessage message) throws IOException;
  }

  private final Path source;
  private final Set<String> addresses;
  private final long from;
  private final long to;
  private final LongSummaryStatistics recorded = new LongSummaryStatistics();
  private final Set<String> recordedAddresses = new TreeSet<>();
  private @Nullable Playlist playlist;

  /**
   * With no addresses, all count.
   *
   * @param from the first microsecond that counts
   * @param to the first that does not
   */
  public Excerpt(Path source, Set<String> addresses, long from, long to) {
    this.source = source;
    this.addresses = addresses;
    this.from = from;
    this.to = to;
  }

  /** For a user whose choice has turned out empty. */
  public String describeRecorded() {
    return recorded.getCount() == 0
        ? "The recordings are empty."
        : "The recordings span %s to %s, and have the addresses %s. A time without a zone is taken as UTC."
            .formatted(
                Times.format(recorded.getMin()),
                Times.format(recorded.getMax()),
                String.join(", ", recordedAddresses));
  }

  /**
   * Returns the number of messages. A second call meets the same ones, although the files have
   * grown. Only the visitor's failure is an {@link IOException}.
   */
  long visit(Visitor visitor) throws IOException {
    boolean isFirst = playlist == null;
    Playlist list = reading(this::rewound);
    long count = 0;
    for (Optional<Playlist.Batch> batch = reading(list::next);
        batch.isPresent();
        batch = reading(list::next)) {
      for (StoredMessage message : batch.get().entries()) {
        if (message.micros() >= from
            && message.micros() < to
            && (addresses.isEmpty() || addresses.contains(message.address()))) {
          visitor.visit(message);
          count++;
        } else if (count == 0) {
          note(message);
        }
      }
      if (isFirst) {
        batch.get().flaws().forEach(flaw -> LOG.warn("{}", flaw.text()));
      }
    }
    return count;
  }

  private void note(StoredMessage passedOver) {
    recorded.accept(passedOver.micros());
    if (recordedAddresses.size() < MOST_ADDRESSES_NAMED) {
      recordedAddresses.add(passedOver.address());
    }
  }

  private Playlist rewound() throws IOException {
    if (playlist == null) {
      playlist = new Playlist(source);
    } else {
      playlist.rewind();
    }
    return playlist;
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
