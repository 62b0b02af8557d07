package dev.telestion.resolver.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.ArchiveSettings;
import dev.telestion.archives.ArchiveSettingsBuilder;
import dev.telestion.archives.Archives;
import dev.telestion.archives.testing.Tool;
import dev.telestion.config.Assignment;
import dev.telestion.config.Overrides;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.spi.Runtimes;
import io.vertx.core.AbstractVerticle;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A folder as the service path. In its JSON, quotes are single and IDLE is a verticle's class. */
abstract class ResolverFixture {
  public static final class Idle extends AbstractVerticle {}

  @TempDir Path dir;
  final Map<String, String> environment = new HashMap<>();
  ServiceOptions flags = ServiceOptions.NONE;
  ResolveRequest.Purpose purpose = ResolveRequest.Purpose.RUN;
  List<String> required = List.of();
  private final List<Plan> plans = new ArrayList<>();

  @AfterEach
  void closePlans() {
    plans.forEach(Plan::close);
  }

  static byte[] json(String text) {
    return text.replace("IDLE", "'" + Idle.class.getName() + "'")
        .replace('\'', '"')
        .getBytes(UTF_8);
  }

  void descriptor(String name, String text) {
    Tool.write(dir.resolve(name + ".json"), json(text));
  }

  Plan resolve(String identifier, String... arguments) {
    ArchiveSettings settings =
        new ArchiveSettingsBuilder(Map.of("HOME", dir.toString()), new Properties()).build();
    Resolver resolver =
        new Resolver(
            List.of(dir.toString()),
            environment,
            named -> new Archives(settings, named, () -> null, Clock.systemUTC()),
            Runtimes.NONE);
    Overrides overrides =
        Overrides.read(
            environment,
            List.of(),
            Stream.of(arguments).map(Assignment::parse).toList(),
            List.of(),
            null);
    Plan plan =
        resolver.resolve(
            new ResolveRequest(
                Identifier.parse(identifier),
                List.of(),
                overrides.layers(),
                overrides.files(),
                flags,
                Supervision.UNSET,
                required,
                purpose),
            VersionPolicy.PUBLISHED);
    plans.add(plan);
    return plan;
  }

  static Member member(Plan plan, String name) {
    return plan.members().stream()
        .filter(member -> member.name().equals(name))
        .findFirst()
        .orElseThrow();
  }
}
