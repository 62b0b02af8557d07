package dev.telestion.launcher.station;

import dev.telestion.archives.ArchiveSettings;
import dev.telestion.archives.Archives;
import dev.telestion.launcher.installation.InstalledRuntimes;
import dev.telestion.launcher.vertx.VertxBoot;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.spi.MavenRuntime;
import java.time.Clock;
import java.util.List;
import java.util.Map;

/** Where identifiers are looked up, and under which trust. */
public record ResolverSettings(
    List<String> servicePath,
    Map<String, String> environment,
    ArchiveSettings archives,
    MavenRuntime.Settings maven) {
  public Resolver resolver(VertxBoot boot) {
    return new Resolver(
        servicePath,
        environment,
        named -> new Archives(archives, named, boot::await, Clock.systemUTC()),
        runtimes());
  }

  public InstalledRuntimes runtimes() {
    return new InstalledRuntimes(archives.cacheDir(), maven);
  }
}
