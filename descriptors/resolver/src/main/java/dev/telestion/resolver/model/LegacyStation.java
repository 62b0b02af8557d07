package dev.telestion.resolver.model;

import dev.telestion.config.JsonValues;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a Telestion 0.x {@code config.json} as a stack. */
final class LegacyStation {
  static final String KEY = "org.telestion.configuration";

  private LegacyStation() {}

  static Descriptor read(DescriptorFields root) {
    DescriptorFields station = root.nested(KEY);
    List<Descriptor.StackEntry> entries = new ArrayList<>();
    if (station != null
        && station.raw("verticles") instanceof List<?> verticles
        && !verticles.isEmpty()) {
      Set<String> names = new HashSet<>();
      if (verticles.size() > DescriptorReader.MAX_SERVICES) {
        station.error("verticles", "has more than the limit of 1,000 services");
        verticles = List.of();
      }
      for (int i = 0; i < verticles.size(); i++) {
        Map<String, @Nullable Object> verticle = JsonValues.asObject(verticles.get(i));
        if (verticle == null) {
          station.error("verticles[" + i + "]", "must be an object");
        } else {
          addEntry(station.element(verticle, "verticles[" + i + "]"), names, entries);
        }
      }
    } else {
      root.error(KEY + ".verticles", "must be an array with at least one verticle");
    }
    return new Descriptor(
        root.file(),
        null,
        List.copyOf(entries),
        station == null ? null : station.string("app_name"),
        null,
        DescriptorReader.config(root.file(), null, /* expand= */ false),
        ServiceOptions.NONE,
        null,
        /* strictConfig= */ true,
        Supervision.LEGACY,
        ExecSettings.UNSET,
        null,
        null,
        null,
        List.of());
  }

  private static void addEntry(
      DescriptorFields verticle, Set<String> names, List<Descriptor.StackEntry> entries) {
    Identifier main = DescriptorReader.identifier(verticle, "verticle");
    if (verticle.raw("verticle") == null) {
      verticle.error("verticle", "is missing. Name the verticle's class");
    }
    long magnitude =
        Objects.requireNonNullElse(
            verticle.whole("magnitude", 0, ServiceOptions.MAX_INSTANCES), 1L);
    String label = Objects.requireNonNullElse(verticle.string("name"), String.valueOf(main));
    Descriptor descriptor =
        new Descriptor(
            verticle.place(),
            main,
            List.of(),
            null,
            null,
            DescriptorReader.config(verticle.place(), verticle, /* expand= */ false),
            ServiceOptions.of((int) magnitude, null),
            null,
            /* strictConfig= */ true,
            Supervision.LEGACY,
            ExecSettings.UNSET,
            null,
            null,
            null,
            List.of());
    verticle.reportUnknown();
    // In 0.x, names could repeat, and a magnitude of 0 switched a verticle off.

    String name = label;
    for (int number = 2; !names.add(name); number++) {
      name = label + " " + number;
    }
    if (magnitude > 0) {
      entries.add(
          new Descriptor.StackEntry(name, List.of(), /* optional= */ false, null, descriptor));
    }
  }
}
