package dev.telestion.resolver.loading;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Calls for which the JDK looks at the caller's class loader. Each service loader defines a copy of
 * this class, so it uses nothing that is private to this package.
 */
public final class GuestCalls implements Runnable {
  private static final Pattern TAKEN =
      Pattern.compile("Native Library (.+) (?:already|is being) loaded in another classloader");
  private static final Set<String> LOADED = new HashSet<>();

  /**
   * In place of {@link System#load}. Only one class loader can load a file, so others get a copy.
   */
  public static synchronized void load(String file) {
    if (LOADED.contains(file)) {
      return;
    }
    // A library that unpacks itself would at its next start overwrite a file that is still mapped.
    boolean unpacked =
        file.startsWith(System.getProperty("java.io.tmpdir"))
            || file.startsWith(System.getProperty("user.home") + "/.");
    if (!unpacked || !loadCopy(Path.of(file), Path.of(file).getParent())) {
      try {
        System.load(file);
      } catch (UnsatisfiedLinkError e) {
        loadCopyIfTaken(e);
      }
    }
    loaded(file);
  }

  /** In place of {@link System#loadLibrary}. */
  public static synchronized void loadLibrary(String name) {
    try {
      if (!LOADED.contains(name)) {
        System.loadLibrary(name);
      }
    } catch (UnsatisfiedLinkError e) {
      loadCopyIfTaken(e);
    }
    loaded(name);
  }

  /** Deregisters the JDBC drivers of this class's loader. */
  @Override
  public void run() {
    // The first look may register a driver, if another loader has one of the same name.
    var unused = DriverManager.getDrivers();
    for (Driver driver : Collections.list(DriverManager.getDrivers())) {
      try {
        if (driver.getClass().getClassLoader() == GuestCalls.class.getClassLoader()) {
          DriverManager.deregisterDriver(driver);
        }
      } catch (SQLException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private static void loaded(String library) {
    LOADED.add(library);
    if (GuestCalls.class.getClassLoader() instanceof ServiceClassLoader loader) {
      loader.nativeCodeLoaded();
    }
  }

  private static void loadCopyIfTaken(UnsatisfiedLinkError failure) {
    Matcher taken = TAKEN.matcher(String.valueOf(failure.getMessage()));
    if (!taken.matches()
        || !loadCopy(Path.of(taken.group(1)), Path.of(System.getProperty("java.io.tmpdir")))) {
      throw failure;
    }
  }

  private static boolean loadCopy(Path library, @Nullable Path folder) {
    Path copy =
        library
            .resolve(String.valueOf(folder))
            .resolve(
                Long.toHexString(ThreadLocalRandom.current().nextLong())
                    + "-"
                    + library.getFileName());
    try {
      System.load(Files.copy(library, copy).toString());
      return true;
    } catch (IOException e) {
      return false;
    } finally {
      boolean unused = copy.toFile().delete();
    }
  }
}
