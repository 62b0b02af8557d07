package dev.telestion.archives.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.releases.Release;
import dev.telestion.archives.releases.ReleaseHistory;
import dev.telestion.archives.releases.ReleaseMarks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The file that says what a cache entry holds. A spare copy keeps a damaged index from costing the
 * last good version.
 */
final class EntryIndex {
  static final List<String> FILES = List.of("index", "index.spare");

  private static final String CURRENT = "current";
  private static final String PINNED = "pinned";
  private static final String CHECKSUM = "checksum";

  /** Begins keys that a launcher of an earlier release passes over, so both can share a cache. */
  private static final String MARKS = "marks.";

  private static final String ACCEPTED = MARKS + "accepted.";
  private static final String REFUSED = MARKS + "refused";
  private static final int MOST_ACCEPTED = 8;
  private static final String PROVISIONAL = "provisional";

  private final Path folder;
  private final KeyValueFile values;

  private EntryIndex(Path folder, KeyValueFile values) {
    this.folder = folder;
    this.values = values;
  }

  static EntryIndex read(Path folder) throws IOException {
    for (String name : FILES) {
      try {
        KeyValueFile values = KeyValueFile.read(folder.resolve(name));
        String checksum = values.get(CHECKSUM);
        if (checksum != null && checksum.equals(checksumOf(values))) {
          return new EntryIndex(folder, values);
        }
      } catch (IOException unreadable) {
        // If there is no spare, it is read again below, and the failure is passed on.
      }
    }
    return new EntryIndex(folder, KeyValueFile.read(folder.resolve(FILES.get(0)))).migrated();
  }

  /** Format 1 has no checksum, and knows only the last version that started. */
  private EntryIndex migrated() {
    CachedVersion.read(values, "started")
        .ifPresent(
            started ->
                setHistory(
                    HistoryOf.UNPINNED,
                    new ReleaseHistory(
                        List.of(
                            new Release(
                                started.sha256(),
                                started.signatureSha256(),
                                Release.State.PROVEN,
                                /* started= */ true,
                                0,
                                Set.of(),
                                ReleaseMarks.NONE)))));
    values.removeAll("started.");
    return this;
  }

  Optional<CachedVersion> current() {
    return CachedVersion.read(values, CURRENT);
  }

  void setCurrent(CachedVersion version) {
    version.write(values, CURRENT);
    values.removeAll(REFUSED);
  }

  Optional<CachedVersion> refused() {
    return CachedVersion.read(values, REFUSED);
  }

  void setRefused(CachedVersion version) {
    version.write(values, REFUSED);
  }

  /** The versions whose files are kept, apart from the pinned ones. */
  List<CachedVersion> keptVersions() {
    List<CachedVersion> versions = new ArrayList<>(current().stream().toList());
    history(HistoryOf.UNPINNED)
        .fallbacks()
        .forEach(release -> versions.add(CachedVersion.of(release)));
    return versions;
  }

  /** The digests of the signature files with which this content has passed, the latest first. */
  List<String> accepted(String sha256) {
    Set<String> digests =
        new LinkedHashSet<>(
            List.of(requireNonNullElse(values.get(ACCEPTED + sha256), "").split(" ")));
    current()
        .filter(version -> version.sha256().equals(sha256))
        .map(CachedVersion::signatureSha256)
        .ifPresent(digests::add);
    history(HistoryOf.UNPINNED).find(sha256).map(Release::signatureSha256).ifPresent(digests::add);
    return digests.stream().filter(CachedVersion::isSha256).toList();
  }

  void accept(String sha256, String signatureSha256) {
    values.put(
        ACCEPTED + sha256,
        Stream.concat(Stream.of(signatureSha256), accepted(sha256).stream())
            .distinct()
            .limit(MOST_ACCEPTED)
            .collect(Collectors.joining(" ")));
  }

  private void forgetSignaturesOfOtherVersions() {
    Map<String, @Nullable String> kept = new HashMap<>();
    for (CachedVersion version : keptVersions()) {
      kept.put(ACCEPTED + version.sha256(), values.get(ACCEPTED + version.sha256()));
    }
    values.removeAll(ACCEPTED);
    kept.forEach(values::put);
  }

  List<String> pins() {
    return Stream.of(requireNonNullElse(values.get(PINNED), "").split(" "))
        .filter(CachedVersion::isSha256)
        .toList();
  }

  void addPin(String sha256) {
    Set<String> pins = new TreeSet<>(pins());
    pins.add(sha256);
    values.removeAll(REFUSED);
    values.put(PINNED, String.join(" ", pins));
  }

  /** Pinned versions have records of their own, since none can stand in for another. */
  enum HistoryOf {
    UNPINNED("release."),
    PINNED("pinned-release.");

    private final String prefix;

    HistoryOf(String prefix) {
      this.prefix = prefix;
    }
  }

  ReleaseHistory history(HistoryOf kind) {
    List<Release> releases = new ArrayList<>();
    for (int i = 0; values.get(kind.prefix + i) != null; i++) {
      decode(requireNonNull(values.get(kind.prefix + i)), kind).ifPresent(releases::add);
    }
    return new ReleaseHistory(List.copyOf(releases));
  }

  void setHistory(HistoryOf kind, ReleaseHistory history) {
    values.removeAll(kind.prefix);
    values.removeAll(MARKS + kind.prefix);
    for (int i = 0; i < history.releases().size(); i++) {
      Release release = history.releases().get(i);
      values.put(kind.prefix + i, encode(release));
      values.put(MARKS + kind.prefix + release.sha256(), encodeMarks(release));
    }
  }

  private static String encode(Release release) {
    List<String> words =
        new ArrayList<>(
            List.of(
                release.sha256(),
                requireNonNullElse(release.signatureSha256(), "-"),
                (release.isProven() ? Release.State.PROVEN : release.state()).name(),
                release.started() ? "started" : "-",
                String.valueOf(release.deaths())));
    words.addAll(new TreeSet<>(release.attempts()));
    return String.join(" ", words);
  }

  private static String encodeMarks(Release release) {
    ReleaseMarks marks = release.marks();
    return String.join(
        " ",
        release.state() == Release.State.PROVISIONAL ? PROVISIONAL : "-",
        marks.rebooted() ? "rebooted" : "-",
        marks.boot(),
        String.join(",", new TreeSet<>(marks.ranOn())));
  }

  private Optional<Release> decode(String line, HistoryOf kind) {
    List<String> words = List.of(line.split(" ", -1));
    String[] marks =
        requireNonNullElse(values.get(MARKS + kind.prefix + words.get(0)), "- -  ").split(" ", -1);
    try {
      Release.State state = Release.State.valueOf(words.get(2));
      return Optional.of(
              new Release(
                  words.get(0),
                  CachedVersion.isSha256(words.get(1)) ? words.get(1) : null,
                  state == Release.State.PROVEN && marks[0].equals(PROVISIONAL)
                      ? Release.State.PROVISIONAL
                      : state,
                  words.get(3).equals("started"),
                  Integer.parseInt(words.get(4)),
                  Set.copyOf(words.subList(5, words.size())),
                  new ReleaseMarks(
                      marks[3].isEmpty() ? Set.of() : Set.copyOf(List.of(marks[3].split(",", -1))),
                      marks[2],
                      marks[1].equals("rebooted"))))
          .filter(release -> CachedVersion.isSha256(release.sha256()));
    } catch (IndexOutOfBoundsException | IllegalArgumentException damaged) {
      return Optional.empty();
    }
  }

  void write() throws IOException {
    forgetSignaturesOfOtherVersions();
    writeTo(FILES.get(0));
  }

  void writeSpare() throws IOException {
    writeTo(FILES.get(1));
  }

  private void writeTo(String name) throws IOException {
    KeyValueFile.update(folder.resolve(name), values.put(CHECKSUM, checksumOf(values)).encode());
  }

  private static String checksumOf(KeyValueFile values) {
    CRC32 checksum = new CRC32();
    checksum.update(values.put(CHECKSUM, null).encode());
    return Long.toHexString(checksum.getValue());
  }
}
