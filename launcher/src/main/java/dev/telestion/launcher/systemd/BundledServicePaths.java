package dev.telestion.launcher.systemd;

import dev.telestion.resolver.plan.Member;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/**
 * Opens a unit's sandbox for the files, folders and devices that a bundled service's settings name.
 */
final class BundledServicePaths {
  private static final List<String> READ =
      List.of("caCert", "clientCert", "clientKey", "file", "root");

  private BundledServicePaths() {}

  static void open(Member member, UnitBuilder unit) {
    if (!member.isBundled()) {
      return;
    }
    Function<String, Optional<Path>> setting =
        key ->
            Optional.ofNullable(
                    member.config().isIncidental(key) ? null : member.config().text(key))
                .map(Path::of);
    for (String key : READ) {
      setting
          .apply(key)
          .filter(path -> path.isAbsolute() && Files.notExists(path))
          .ifPresent(
              path ->
                  LoggerFactory.getLogger(BundledServicePaths.class)
                      .warn(
                          "The {} of {}, {}, does not exist yet, so the unit may hide it. Write the unit anew once it does.",
                          key,
                          member.name(),
                          path));
      setting
          .apply(key)
          .filter(Files::exists)
          .ifPresent(
              path -> {
                unit.sandbox().read(path);
                if (!path.isAbsolute()) {
                  unit.workIn(Path.of(""));
                }
              });
    }
    // A relative one lies under DATA_DIR.
    setting.apply("directory").filter(Path::isAbsolute).ifPresent(unit.sandbox()::write);
    setting.apply("device").ifPresent(unit.sandbox()::useSerialDevice);
  }
}
