package dev.telestion.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.telestion.api.internal.ConfigBinder;
import dev.telestion.api.internal.ConfigType;
import io.vertx.core.json.JsonObject;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class ConfigBinderTest {
  enum Band {
    UHF,
    S_BAND
  }

  record Db(String host, int port) {}

  @SuppressWarnings("ArrayRecordComponent") // Users write them.
  record Station(
      int count,
      long big,
      double gain,
      boolean on,
      String pin,
      Band band,
      Duration every,
      Path folder,
      List<Integer> ports,
      Set<String> tags,
      Map<String, Double> limits,
      Db db,
      URI site,
      int[] taps) {}

  record Sparse(
      Optional<Integer> limit, @Nullable String note, @JsonProperty("DATA_DIR") String dir) {}

  record WithDefaults(int rate, Db db, String note) {
    WithDefaults() {
      this(10, new Db("localhost", 5432), null);
    }

    WithDefaults {
      if (rate < 0) {
        throw new IllegalArgumentException("rate must not be negative");
      }
    }
  }

  private static <T> T bind(Class<T> type, Object... pairs) {
    JsonObject config = new JsonObject();
    for (int i = 0; i < pairs.length; i += 2) {
      config.put((String) pairs[i], pairs[i + 1]);
    }
    return type.cast(ConfigBinder.bind(type, config, new JsonObject()));
  }

  @Test
  void stringsConvertToTheRecordsTypesAndUnknownKeysAreIgnored() {
    Station station =
        bind(
            Station.class,
            "count",
            "007",
            "big",
            "9007199254740993",
            "gain",
            "-1.5",
            "on",
            "TRUE",
            "pin",
            "007123",
            "band",
            "s-band",
            "every",
            "1.5s",
            "folder",
            "a:b/c",
            "ports",
            "[1, \"2\"]",
            "tags",
            "a, b",
            "limits",
            "{\"t\": \"2.5\"}",
            "db",
            JsonObject.of("host", "h", "port", "5", "other", 1),
            "site",
            "https://example.org",
            "taps",
            "1,2",
            "PATH",
            "/bin");

    assertThat(station)
        .usingRecursiveComparison()
        .isEqualTo(
            new Station(
                7,
                9007199254740993L,
                -1.5,
                true,
                "007123",
                Band.S_BAND,
                Duration.ofMillis(1500),
                Path.of("a:b/c"),
                List.of(1, 2),
                new LinkedHashSet<>(List.of("a", "b")),
                Map.of("t", 2.5),
                new Db("h", 5),
                URI.create("https://example.org"),
                new int[] {1, 2}));
  }

  @Test
  void everyMissingOrWrongKeyIsNamedAndNoValueIsQuoted() {
    assertThatThrownBy(
            () ->
                bind(
                    Station.class,
                    "count",
                    "hunter2",
                    "big",
                    1.5,
                    "on",
                    "hunter2",
                    "ports",
                    "1,hunter2",
                    "site",
                    "hunter2 x",
                    "db",
                    JsonObject.of("port", 1L << 40)))
        .hasMessageContainingAll(
            "missing gain, pin, band, every, folder, tags, limits, db.host, taps",
            "count must be a whole number",
            "big must be a whole number",
            "on must be true or false",
            "ports[1] must be",
            "db.port must be a whole number in the range",
            "site must be a valid URI")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void optionalAndNullableKeysMayBeLeftOut() {
    assertThat(bind(Sparse.class, "DATA_DIR", "d"))
        .isEqualTo(new Sparse(Optional.empty(), null, "d"));
    assertThat(bind(Sparse.class, "DATA_DIR", "d", "limit", "3").limit()).contains(3);
  }

  @Test
  void aConstructorWithoutParametersGivesDefaultsAtEveryDepth() {
    assertThat(bind(WithDefaults.class, "db", JsonObject.of("port", "1")))
        .isEqualTo(new WithDefaults(10, new Db("localhost", 1), null));
  }

  @Test
  void aRecordMayRefuseItsValues() {
    assertThatThrownBy(() -> bind(WithDefaults.class, "rate", -1))
        .hasMessage("Bad configuration: rate must not be negative");
  }

  @Test
  void theTypeIsFoundThroughAbstractClasses() {
    abstract class Base<X, C> extends TelestionVerticle<C> {}
    class Leaf extends Base<String, Db> {}

    assertThat(ConfigType.of(Leaf.class)).isEqualTo(Db.class);
  }

  @Property(seed = "1", tries = 300)
  void anyStringEitherConvertsOrIsNamed(@ForAll String text) {
    assertThatThrownBy(
            () ->
                bind(
                    Station.class,
                    "count",
                    text,
                    "gain",
                    text,
                    "band",
                    text,
                    "every",
                    text,
                    "folder",
                    text,
                    "ports",
                    text,
                    "limits",
                    text,
                    "db",
                    text,
                    "site",
                    text))
        .hasMessageStartingWith("Bad configuration: missing big");
  }
}
