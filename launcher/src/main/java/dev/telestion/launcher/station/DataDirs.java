package dev.telestion.launcher.station;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.StationKeys;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The {@code DATA_DIR} of the station and of each member that has its own. */
public final class DataDirs {
  private DataDirs() {}

  static void create(Plan plan) {
    for (Path folder : of(plan)) {
      try {
        if (!Files.isDirectory(folder)) {
          Files.createDirectories(folder);
        }
      } catch (IOException e) {
        if (!Failures.isDiskFull(e)) {
          throw unusable(folder, "cannot be created: " + Failures.reason(e));
        }
        LoggerFactory.getLogger(DataDirs.class)
            .warn(
                "DATA_DIR {} cannot be created: {}. The station starts without it.",
                folder,
                Failures.reason(e));
      }
    }
    check(plan);
  }

  /** Creates nothing. */
  public static void check(Plan plan) {
    for (Path folder : of(plan)) {
      Path existing = folder.toAbsolutePath();
      while (!Files.exists(existing) && existing.getParent() != null) {
        existing = existing.getParent();
      }
      if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
        throw unusable(
            folder, "cannot be written: " + existing.normalize() + " is not a writable folder");
      }
    }
  }

  private static Set<Path> of(Plan plan) {
    Set<Path> folders = new LinkedHashSet<>();
    add(plan.config().text(StationKeys.DATA_DIR), folders);
    for (Member member : plan.members()) {
      add(member.config().text(StationKeys.DATA_DIR), folders);
    }
    return folders;
  }

  private static void add(@Nullable String name, Set<Path> folders) {
    try {
      if (name != null) {
        folders.add(Path.of(name));
      }
    } catch (InvalidPathException e) {
      throw new BadInputException("DATA_DIR is not a path: " + e.getReason() + ".", e);
    }
  }

  private static BadInputException unusable(Path folder, String problem) {
    return new BadInputException(
        "DATA_DIR " + folder + " " + problem + ".\nSet it to a folder that this user can write.");
  }
}
