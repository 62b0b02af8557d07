package dev.telestion.services.recording;

import dev.telestion.common.Failures;
import dev.telestion.common.ServiceFailure;
import dev.telestion.services.store.EntryReader;
import dev.telestion.services.store.FileKind;
import dev.telestion.services.store.StoredMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads recordings as far as they reached when it was opened. Each run of a recorder keeps its own
 * order, even where its clock was set back, and the runs are merged by time. Blocks.
 */
public final class Playlist implements AutoCloseable {
  private static final int BATCH_BYTES = 256 << 10;
  private static final int BATCH_ENTRIES = 1024;
  private static final int MOST_OPEN_FILES = 48;

  /** Something that was left out. A torn end is no damage, since any crash leaves one. */
  public record Flaw(String text, boolean isDamage) {}

  /**
   * The next entries.
   *
   * @param followsBreak whether no recorder ran between the entry before and the first of these
   */
  public record Batch(List<StoredMessage> entries, boolean followsBreak, List<Flaw> flaws) {}

  /** Of a run that has not begun, only the time is kept, since there may be thousands. */
  private record Head(RecordedRun run, long micros, @Nullable StoredMessage entry) {}

  private final List<List<RecordedRun.Part>> runs;
  private final List<Flaw> unreadable = new ArrayList<>();
  private final List<Flaw> flaws = new ArrayList<>();
  private final Queue<Head> heads =
      new PriorityQueue<>(
          Comparator.comparingLong(Head::micros).thenComparingInt(head -> head.run().rank));

  /** The one that was read last comes last. */
  private final Set<RecordedRun> open = new LinkedHashSet<>();

  private int underWay;

  public Playlist(Path fileOrFolder) throws IOException {
    Map<String, List<RecordedRun.Part>> byRun = new LinkedHashMap<>();
    List<Path> files = filesOf(fileOrFolder);
    for (Path file : files) {
      try {
        EntryReader.check(file, FileKind.RECORDING);
        RecordedRun.Part part = new RecordedRun.Part(file, Files.size(file));
        byRun.computeIfAbsent(Recording.runOf(file), run -> new ArrayList<>()).add(part);
      } catch (ServiceFailure | IOException e) {
        if (unreadable.size() == files.size() - 1) {
          throw e;
        }
        String problem =
            e instanceof IOException
                ? "Cannot read " + file + ": " + Failures.reason(e)
                : e.getMessage();
        unreadable.add(new Flaw("A file is left out: " + problem, /* isDamage= */ true));
      }
    }
    if (files.isEmpty()) {
      throw new ServiceFailure(fileOrFolder + " holds no recordings (*.rec)");
    }
    runs = List.copyOf(byRun.values());
    rewind();
  }

  /** Once it has ended, begins again, to end at the same place. */
  public void rewind() throws IOException {
    flaws.addAll(unreadable);
    for (int rank = 0; rank < runs.size(); rank++) {
      RecordedRun scout = new RecordedRun(rank, runs.get(rank));
      StoredMessage first = scout.next(reportedLater -> {});
      scout.release();
      heads.add(
          new Head(
              new RecordedRun(rank, runs.get(rank)),
              first == null ? Long.MIN_VALUE : first.micros(),
              null));
    }
  }

  /** Empty at the end. */
  public Optional<Batch> next() throws IOException {
    if (heads.isEmpty()) {
      return Optional.empty();
    }
    boolean followsBreak = underWay == 0;
    List<StoredMessage> entries = new ArrayList<>();
    long bytes = 0;
    do {
      Head head = heads.remove();
      StoredMessage entry = head.entry();
      if (entry == null) {
        underWay++;
      } else {
        entries.add(entry);
        bytes += entry.bytes().length();
      }
      advance(head.run());
    } while (underWay > 0 && bytes < BATCH_BYTES && entries.size() < BATCH_ENTRIES);
    Batch batch = new Batch(entries, followsBreak, List.copyOf(flaws));
    flaws.clear();
    return Optional.of(batch);
  }

  @Override
  public void close() throws IOException {
    for (RecordedRun run : open) {
      run.release();
    }
  }

  private void advance(RecordedRun run) throws IOException {
    open.remove(run);
    if (open.size() >= MOST_OPEN_FILES) {
      RecordedRun idlest = open.iterator().next();
      open.remove(idlest);
      idlest.release();
    }
    open.add(run);
    StoredMessage entry = run.next(flaws::add);
    if (entry != null) {
      heads.add(new Head(run, entry.micros(), entry));
    } else {
      open.remove(run);
      underWay--;
    }
  }

  private static List<Path> filesOf(Path fileOrFolder) throws IOException {
    if (!Files.isDirectory(fileOrFolder)) {
      return List.of(fileOrFolder);
    }
    try (Stream<Path> files = Files.walk(fileOrFolder.toRealPath())) {
      return files
          .filter(file -> file.toString().endsWith(Recording.SUFFIX) && Files.isRegularFile(file))
          .filter(file -> !file.getFileName().toString().startsWith(".")) // macOS's "._" files
          .sorted(Comparator.comparing(Path::getFileName))
          .toList();
    }
  }
}
