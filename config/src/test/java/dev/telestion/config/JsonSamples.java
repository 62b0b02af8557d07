package dev.telestion.config;

import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** Random JSON objects with few keys, so that two of them overlap. */
final class JsonSamples {
  private JsonSamples() {}

  static Arbitrary<Map<String, Object>> objects(int depth) {
    Arbitrary<Object> scalars =
        Arbitraries.oneOf(
            Arbitraries.integers().asGeneric(),
            Arbitraries.of(true, false, 2.5).asGeneric(),
            Arbitraries.strings().withChars("a \"\\/\nü€").ofMaxLength(5).asGeneric());
    Arbitrary<Object> values = Arbitraries.oneOf(scalars, scalars.list().ofMaxSize(2).asGeneric());
    if (depth > 0) {
      values = Arbitraries.oneOf(values, objects(depth - 1).asGeneric());
    }
    return Arbitraries.maps(Arbitraries.of("a", "b", "c", "d"), values).ofMaxSize(3);
  }
}
