package dev.telestion.launcher.cli.common;

import dev.telestion.common.BadInputException;
import dev.telestion.common.FetchException;
import dev.telestion.common.JoinException;
import dev.telestion.common.RefusedException;
import dev.telestion.common.StartException;
import dev.telestion.common.UsageException;
import dev.telestion.resolver.plan.ResolutionException;
import java.util.List;

/** The exit code for each kind of failure. */
public final class ExitCodes {
  public static final int OK = 0;
  public static final int FAILED = 1;
  public static final int USAGE = 2;
  public static final int NOT_RUNNING = 3;
  static final int NO_BUS = 11;
  static final int BAD_CONFIG = 14;
  static final int NO_START = 15;
  static final int NO_FETCH = 16;
  static final int REFUSED = 17;

  /** Of several problems, the one that comes first here gives the code. */
  private static final List<Integer> GRAVEST_FIRST =
      List.of(USAGE, REFUSED, NO_FETCH, BAD_CONFIG, NO_START);

  private ExitCodes() {}

  public static int of(Throwable failure) {
    if (failure instanceof ResolutionException several) {
      List<Integer> codes = several.problems().stream().map(ExitCodes::of).toList();
      return GRAVEST_FIRST.stream().filter(codes::contains).findFirst().orElse(codes.get(0));
    } else if (failure instanceof UsageException) {
      return USAGE;
    } else if (failure instanceof JoinException) {
      return NO_BUS;
    } else if (failure instanceof BadInputException) {
      return BAD_CONFIG;
    } else if (failure instanceof StartException) {
      return NO_START;
    } else if (failure instanceof FetchException) {
      return NO_FETCH;
    }
    return failure instanceof RefusedException ? REFUSED : FAILED;
  }
}
