package dev.telestion.resolver.model;

import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Layer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A descriptor file, or one entry of its {@code services}.
 *
 * @param place where it stands, for messages
 * @param main null for a stack
 * @param services empty unless it is a stack
 * @param version a label for people, which decides nothing
 * @param template null unless it is to be expanded
 * @param vertx the major version of Vert.x to run on; null leaves that to what the service brings
 * @param plot the addresses whose messages the status page shows
 */
public record Descriptor(
    String place,
    @Nullable Identifier main,
    List<StackEntry> services,
    @Nullable String description,
    @Nullable String version,
    Layer config,
    ServiceOptions options,
    @Nullable ConfigSchema schema,
    boolean strictConfig,
    Supervision supervision,
    ExecSettings exec,
    @Nullable ExecTemplate template,
    @Nullable ProcessSetting process,
    @Nullable Long vertx,
    List<String> plot) {

  /** A member of a stack. */
  public record StackEntry(
      String name,
      List<String> after,
      boolean optional,
      @Nullable Condition enabled,
      Descriptor descriptor) {}
}
