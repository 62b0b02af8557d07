package dev.telestion.launcher.cli.common;

import dev.telestion.archives.ArchiveLocation;
import dev.telestion.common.UsageException;
import dev.telestion.resolver.model.Identifier;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Reads the values of options that picocli leaves as text. */
public final class OptionValues {
  private OptionValues() {}

  /** Parses the value, or fails with a usage error. */
  public static <T> T read(String option, String value, Function<String, T> parser) {
    try {
      return parser.apply(value);
    } catch (IllegalArgumentException e) {
      throw new UsageException("Invalid value for " + option + ": " + e.getMessage());
    }
  }

  /** Reads a path of any name, or an archive's identifier. */
  public static ArchiveLocation archive(String text) {
    if (text.contains("://")
        || text.contains("::")
        || text.contains("#sha256=")
        || text.contains("#signer=")) {
      Identifier identifier = Identifier.parse(text);
      if (identifier instanceof Identifier.RemoteArchive remote) {
        return new ArchiveLocation.Remote(remote.url(), remote.demand());
      } else if (identifier instanceof Identifier.LocalArchive local) {
        return new ArchiveLocation.Local(Path.of(local.path()), local.demand());
      }
    }
    return new ArchiveLocation.Local(Path.of(text), ArchiveLocation.Demand.NONE);
  }

  public static <T> List<T> readAll(
      String option, List<String> values, Function<String, T> parser) {
    return values.stream().map(value -> read(option, value, parser)).toList();
  }
}
