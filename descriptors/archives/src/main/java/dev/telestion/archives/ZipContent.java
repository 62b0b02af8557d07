package dev.telestion.archives;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import dev.telestion.common.Quantities;
import dev.telestion.common.RefusedException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Looks into and unpacks an archive that has passed, within the limits and within one folder. */
public final class ZipContent {
  public static final int MAX_ENTRIES = 200_000;
  public static final long MAX_UNPACKED_BYTES = 8L << 30;

  private static final int MAX_LINK_BYTES = 4096;
  private static final int MAX_LINK_HOPS = 16;
  private static final int BLOCK_BYTES = 4096;
  private static final String PACK_AGAIN =
      "The publisher must build it again, for instance with 'telestion pack'.";

  private final ArchiveLocation location;
  private final Path file;

  private interface Unpacking {
    void run(ZipFile zip) throws IOException;
  }

  ZipContent(ArchiveLocation location, Path file) {
    this.location = location;
    this.file = file;
  }

  /** Checks names and declared sizes, and returns the names of {@code lib/*.jar} in order. */
  List<String> inspect() throws IOException {
    Set<String> libraries = new TreeSet<>();
    try (ZipFile zip = new ZipFile(file.toFile())) {
      if (zip.size() > MAX_ENTRIES) {
        throw Refusals.of(
            location,
            "it is over the limit of 200,000 entries",
            "The publisher must pack fewer files.");
      }
      String folder = libraryFolder(zip);
      long room = MAX_UNPACKED_BYTES;
      for (Enumeration<? extends ZipEntry> entries = zip.entries(); entries.hasMoreElements(); ) {
        ZipEntry entry = entries.nextElement();
        String name = entry.getName();
        if (leadsOutside(name)) {
          throw outside("entry", name, "");
        }
        if (entry.getSize() < 0 || entry.getSize() > room) {
          throw Refusals.of(
              location,
              "unpacked, it is over the limit of " + Quantities.describeSize(MAX_UNPACKED_BYTES),
              "The publisher must pack less.");
        }
        room -= entry.getSize();
        if (name.startsWith(folder)
            && !name.startsWith(folder + "._")
            && name.endsWith(".jar")
            && name.lastIndexOf('/') == folder.length() - 1) {
          libraries.add(name);
        }
      }
    } catch (ZipException | EOFException | IllegalArgumentException e) {
      throw damaged(e);
    }
    return List.copyOf(libraries);
  }

  /** Whether an entry with this name would land outside the folder, on any system. */
  public static boolean leadsOutside(String name) {
    String path = "/" + name.replace('\\', '/') + "/";
    return (!name.equals("/") && path.startsWith("//") && !name.isEmpty())
        || path.contains("/../")
        || name.indexOf('\0') >= 0;
  }

  void extract(List<String> names, Path folder) {
    into(
        folder,
        zip -> {
          for (String name : names) {
            write(zip, behindLinks(zip, name), folder.resolve(name));
          }
        });
  }

  /**
   * The entry of this name, or the one that it is a link to, as 'zip -y' and 'git archive' store
   * links.
   */
  public static ZipEntry behindLinks(ZipFile zip, String name) throws IOException {
    ZipEntry entry = zip.getEntry(name);
    for (int hops = 0; entry != null && !entry.isDirectory() && hops < MAX_LINK_HOPS; hops++) {
      if (entry.getSize() > MAX_LINK_BYTES) {
        return entry;
      }
      String content;
      try (InputStream in = zip.getInputStream(entry)) {
        content = new String(in.readNBytes(MAX_LINK_BYTES), UTF_8);
      }
      // Reading the modes takes long in a large archive, and most content cannot be a path.
      if (!content.matches("[^{\\p{Cntrl}]+")
          || !UnixModes.isLink(
              UnixModes.read(Path.of(zip.getName()))
                  .getOrDefault(entry.getName(), UnixModes.FILE))) {
        return entry;
      }
      entry = zip.getEntry(Path.of(entry.getName()).resolveSibling(content).normalize().toString());
    }
    throw new ZipException("the entry " + name + " is a link that leads to no file in the archive");
  }

  /** An estimate of the bytes that the whole content takes on a disk. */
  long roomNeeded() throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      return zip.stream().mapToLong(entry -> entry.getSize() + BLOCK_BYTES).sum();
    }
  }

  /** Leaves exactly the archive's content in the folder, and writes only what differs from it. */
  void unpack(Path folder) {
    into(
        folder,
        zip -> {
          Map<String, Integer> modes = UnixModes.read(file);
          // Many zip tools store no permissions, or the same for all files.
          boolean hasLostModes =
              modes.entrySet().stream()
                  .noneMatch(
                      entry ->
                          !entry.getKey().endsWith("/")
                              && UnixModes.isExecutable(entry.getValue()));
          Leftovers.of(zip, modes, folder).remove();
          List<ZipEntry> links = new ArrayList<>();
          // Of several entries with one name, the last counts, as it does for a class loader.
          for (ZipEntry entry :
              zip.stream().map(ZipEntry::getName).distinct().map(zip::getEntry).toList()) {
            int mode = modes.getOrDefault(entry.getName(), UnixModes.FILE);
            if (entry.isDirectory()) {
              Files.createDirectories(folder.resolve("./" + entry.getName()));
            } else if (UnixModes.isLink(mode)) {
              Files.createDirectories(requireNonNull(folder.resolve(entry.getName()).getParent()));
              links.add(entry);
            } else {
              Path target = folder.resolve(entry.getName());
              if (!Leftovers.isIntact(zip, entry, target)) {
                write(zip, entry, target);
              }
              Leftovers.setMode(
                  target, UnixModes.isExecutable(mode) || (hasLostModes && isProgram(target)));
            }
          }
          link(zip, links, folder);
        });
  }

  /** Frees the room that a program's own files take in a folder that this was unpacked into. */
  void removeStrangers(Path folder) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      Leftovers.of(zip, UnixModes.read(file), folder).remove();
    }
  }

  private static boolean isProgram(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      String head = new String(in.readNBytes(4), US_ASCII);
      return head.startsWith("#!") || head.equals("\177ELF");
    }
  }

  // Links come last, so that nothing is written through one, and are judged once all exist.
  private void link(ZipFile zip, List<ZipEntry> links, Path folder) throws IOException {
    for (ZipEntry entry : links) {
      try (InputStream in = zip.getInputStream(entry)) {
        Files.createSymbolicLink(
            folder.resolve(entry.getName()),
            Path.of(new String(in.readNBytes(MAX_LINK_BYTES), UTF_8)));
      }
    }
    for (ZipEntry entry : links) {
      Path link = folder.resolve(entry.getName());
      if (!Files.exists(link) || !link.toRealPath().startsWith(folder.toRealPath())) {
        throw outside("link", entry.getName(), " or nowhere");
      }
    }
  }

  private void into(Path folder, Unpacking unpacking) {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      if (!Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
        Files.deleteIfExists(folder);
        Files.createDirectories(folder);
      }
      unpacking.run(zip);
    } catch (ZipException | EOFException e) {
      throw damaged(e);
    } catch (FileAlreadyExistsException e) {
      throw Refusals.of(location, "one name in it is both a folder and a file or link", PACK_AGAIN);
    } catch (InvalidPathException e) {
      throw Refusals.of(
          location,
          "it holds a file name that this locale cannot spell",
          "Run with a UTF-8 locale, such as LANG=C.UTF-8.");
    } catch (IOException e) {
      throw new FetchException(
          "Cannot unpack "
              + location
              + " into "
              + folder
              + ": "
              + Failures.reason(e)
              + ".\nMake room, or choose another --cache-dir.",
          e);
    }
  }

  /** Holds the entry to its declared size, on which the limit was judged, and to its checksum. */
  private static void write(ZipFile zip, ZipEntry entry, Path target) throws IOException {
    Files.createDirectories(requireNonNull(target.getParent()));
    if (Files.isDirectory(target)) {
      throw new FileAlreadyExistsException(entry.getName());
    }
    Files.deleteIfExists(target);
    try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
        OutputStream out = Files.newOutputStream(target)) {
      byte[] block = new byte[(int) Math.min(entry.getSize() + 1, 64 * 1024)];
      long size = 0;
      for (int length = in.read(block); length >= 0; length = in.read(block)) {
        size += length;
        if (size > entry.getSize()) {
          throw new ZipException("the entry " + entry.getName() + " is larger than it declares");
        }
        out.write(block, 0, length);
      }
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new ZipException("the entry " + entry.getName() + " does not match its checksum");
      }
    }
  }

  private RefusedException outside(String kind, String name, String alternative) {
    return Refusals.of(
        location,
        "its " + kind + " " + printable(name) + " leads outside its folder" + alternative,
        PACK_AGAIN);
  }

  private RefusedException damaged(Exception cause) {
    String detail = printable(requireNonNullElse(cause.getMessage(), "it is cut short"));
    return Refusals.of(
        location,
        "it is not a readable zip file (" + detail + ")",
        "Check that this is the archive itself, with names in UTF-8, and not a web page.");
  }

  private static String printable(String text) {
    return text.substring(0, Math.min(text.length(), 200)).replaceAll("[\\p{Cc}\\p{Cf}]", "?");
  }

  /** With its slash. It is another than {@code lib/} if that is a link. */
  private String libraryFolder(ZipFile zip) throws IOException {
    ZipEntry lib = zip.getEntry("lib");
    if (lib == null
        || lib.isDirectory()
        || !UnixModes.isLink(UnixModes.read(file).getOrDefault("lib", UnixModes.FILE))) {
      return "lib/";
    }
    try (InputStream in = zip.getInputStream(lib)) {
      return Path.of(new String(in.readNBytes(MAX_LINK_BYTES), UTF_8)).normalize() + "/";
    }
  }
}
