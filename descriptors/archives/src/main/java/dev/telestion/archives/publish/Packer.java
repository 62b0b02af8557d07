package dev.telestion.archives.publish;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.UnixModes;
import dev.telestion.archives.ZipContent;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Folders;
import dev.telestion.common.Quantities;
import dev.telestion.config.Spelling;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Zips a folder so that the result depends only on names, contents and executable bits. */
public final class Packer {
  private static final LocalDateTime FIXED_TIME = LocalDateTime.of(1980, 2, 1, 0, 0);

  /** What version control, macOS and editors leave beside a project's files. */
  private static final Pattern CLUTTER =
      Pattern.compile(
          "\\.git|\\.hg|\\.svn|\\.DS_Store|__MACOSX|\\._.*|\\.#.*|#.*#|.*~|\\..*\\.sw[op]");

  private static final List<String> FIRST = List.of("META-INF/", "META-INF/MANIFEST.MF");

  private final Path folder;
  private final Path output;
  private final Exclusions exclusions;
  private final Map<String, List<String>> namesByDoubt = new TreeMap<>();
  // Readers that stream a jar look for the manifest at its start.
  private final SortedMap<String, Path> entries =
      new TreeMap<>(
          Comparator.<String, Boolean>comparing(name -> !FIRST.contains(name))
              .thenComparing(Comparator.naturalOrder()));
  private long bytes;

  /** Finds what there is to pack. The output and its signature may lie in the folder. */
  public Packer(Path folder, Path output, Exclusions exclusions) throws IOException {
    this.exclusions = exclusions;
    this.folder = folder;
    this.output = output.toAbsolutePath();
    if (!Files.isDirectory(folder)) {
      throw cannotPack(
          "it is not a folder", "Give the folder that holds the descriptors and classes.");
    }
    Path target =
        Files.createDirectories(requireNonNullElse(this.output.getParent(), this.output))
            .toRealPath()
            .resolve(String.valueOf(output.getFileName()));
    collect(
        folder.toRealPath(),
        "",
        new HashSet<>(),
        Set.of(target, Path.of(target + ".asc"), Path.of(target + ".sig")));
  }

  /** By their names in the archive; those of folders end with a slash. */
  public SortedMap<String, Path> entries() {
    return Collections.unmodifiableSortedMap(entries);
  }

  /**
   * What looks private or broken. Files with the same doubt share a line, so that many hide no
   * other.
   */
  public List<String> warnings() {
    List<String> lines = new ArrayList<>();
    namesByDoubt.forEach(
        (doubt, names) -> {
          List<String> others = names.stream().sorted().skip(1).toList();
          lines.add(
              Collections.min(names)
                  + " "
                  + doubt
                  + (others.isEmpty() ? "" : " The same goes for " + Spelling.list(others) + "."));
        });
    for (String glob : exclusions.unused()) {
      lines.add(
          "--exclude " + glob + " matches nothing. A path counts from the top of " + folder + ".");
    }
    return lines;
  }

  private void collect(Path current, String prefix, Set<Path> ancestors, Set<Path> skipped)
      throws IOException {
    if (!ancestors.add(current)) {
      throw cannotPack("the link " + prefix + " leads back into itself", "Remove it.");
    }
    for (Path child : Folders.list(current)) {
      String name = prefix + child.getFileName();
      if (CLUTTER.matcher(child.getFileName().toString()).matches()
          || skipped.contains(child)
          || exclusions.matches(Path.of(prefix).resolve(child.getFileName()))) {
        continue;
      }
      if (name.contains("\ufffd") || ZipContent.leadsOutside(name)) {
        throw cannotPack(
            "the name " + name + " cannot be stored", "Rename it, or run with a UTF-8 locale.");
      }
      if (Files.isDirectory(child)) {
        entries.put(name + "/", child);
        collect(child.toRealPath(), name + "/", ancestors, skipped);
      } else {
        addFile(name, child);
      }
      if (entries.size() > ZipContent.MAX_ENTRIES || bytes > ZipContent.MAX_UNPACKED_BYTES) {
        throw cannotPack(
            "it is over the limit of 200,000 entries and "
                + Quantities.describeSize(ZipContent.MAX_UNPACKED_BYTES),
            "Pack less.");
      }
    }
    ancestors.remove(current);
  }

  private void addFile(String name, Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw cannotPack(name + " is a broken link or not a plain file", "Remove it.");
    }
    byte[] head;
    try (InputStream in = Files.newInputStream(file)) {
      head = in.readNBytes(SecretKeyFiles.LONGEST_KEY_PACKET);
    }
    if (SecretKeyFiles.startsWithOne(head)) {
      throw cannotPack(
          name + " is a secret key, which everyone who gets the archive could read",
          "Move it out of the folder, or leave it out with --exclude.");
    }
    String doubt = DoubtfulFiles.doubtAbout(name, file, head);
    if (doubt != null) {
      namesByDoubt.computeIfAbsent(doubt, key -> new ArrayList<>()).add(name);
    }
    entries.put(name, file);
    bytes += Files.size(file);
  }

  /** Replaces the output only once the new archive is complete. */
  public void write() throws IOException {
    Path draft = Folders.draftOf(output);
    try {
      Map<String, Integer> modes = new HashMap<>();
      try (ZipOutputStream zip =
          new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(draft)))) {
        for (Map.Entry<String, Path> source : entries.entrySet()) {
          ZipEntry entry = new ZipEntry(source.getKey());
          entry.setTimeLocal(FIXED_TIME);
          zip.putNextEntry(entry);
          if (!entry.isDirectory()) {
            Files.copy(source.getValue(), zip);
          }
          modes.put(
              entry.getName(), entry.isDirectory() ? UnixModes.FOLDER : modeOf(source.getValue()));
        }
      }
      UnixModes.write(draft, name -> modes.getOrDefault(name, UnixModes.FILE));
      Folders.promote(draft, output);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static int modeOf(Path file) throws IOException {
    return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OWNER_EXECUTE)
        ? UnixModes.EXECUTABLE
        : UnixModes.FILE;
  }

  private BadInputException cannotPack(String cause, String remedy) {
    return new BadInputException("Cannot pack " + folder + ": " + cause + ".\n" + remedy);
  }
}
