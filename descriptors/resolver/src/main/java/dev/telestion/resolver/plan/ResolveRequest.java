package dev.telestion.resolver.plan;

import dev.telestion.config.Layer;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import java.nio.file.Path;
import java.util.List;

/**
 * What to resolve, and what is given for it from outside its descriptors.
 *
 * @param defaults the layers below the descriptors, lowest first
 * @param overrides the layers above them, lowest first
 * @param files those that the overrides were read from
 * @param required the keys that the station must have
 */
public record ResolveRequest(
    Identifier identifier,
    List<Layer> defaults,
    List<Layer> overrides,
    List<Path> files,
    ServiceOptions options,
    Supervision supervision,
    List<String> required,
    Purpose purpose) {

  public enum Purpose {
    /** As {@link #RESOLVE}, but leaves out what comes from an archive that cannot be had. */
    SURVEY,
    /** Only finds and fetches; the configuration may be incomplete or invalid. */
    RESOLVE,
    /** Also validates the configuration. */
    RUN,
    /** Also takes warnings for errors. */
    CHECK;

    public boolean judgesConfig() {
      return this == RUN || this == CHECK;
    }
  }

  /** A request with nothing but configuration. */
  public static ResolveRequest of(
      Identifier identifier, List<Layer> overrides, ServiceOptions options) {
    return new ResolveRequest(
        identifier,
        List.of(),
        overrides,
        List.of(),
        options,
        Supervision.UNSET,
        List.of(),
        Purpose.RUN);
  }
}
