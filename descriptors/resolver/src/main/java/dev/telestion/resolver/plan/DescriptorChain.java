package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.config.ConfigSchema;
import dev.telestion.config.Expansion;
import dev.telestion.config.Layer;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.model.Descriptor;
import dev.telestion.resolver.model.ExecSettings;
import dev.telestion.resolver.model.ExecTemplate;
import dev.telestion.resolver.model.ProcessSetting;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The descriptors on the way from the request to one service, and the precedence among them.
 *
 * @param path the member's name in each stack on the way
 * @param steps outermost first
 * @param version the innermost label on the way
 */
record DescriptorChain(
    List<String> path, List<Step> steps, List<Archive> archives, @Nullable String version) {
  static final DescriptorChain START = new DescriptorChain(List.of(), List.of(), List.of(), null);

  /**
   * One descriptor on the way.
   *
   * @param depth the number of stacks that were entered before it
   * @param scope where its relative paths start
   * @param exec those of the descriptor, or the same after their expansion
   */
  record Step(Descriptor descriptor, int depth, LookupScope scope, ExecSettings exec) {
    Layer config() {
      return descriptor.config();
    }
  }

  DescriptorChain through(Descriptor descriptor, LookupScope scope) {
    return new DescriptorChain(
        path,
        plus(steps, new Step(descriptor, path.size(), scope, descriptor.exec())),
        archives,
        descriptor.version() != null ? descriptor.version() : version);
  }

  /**
   * The label from an archive's manifest gives way to one that a descriptor gives this very
   * service.
   */
  DescriptorChain through(Archive archive, @Nullable String label) {
    boolean labelled =
        steps.stream().anyMatch(step -> isOwn(step) && step.descriptor().version() != null);
    return new DescriptorChain(
        path, steps, plus(archives, archive), label == null || labelled ? version : label);
  }

  DescriptorChain intoMember(String name) {
    return new DescriptorChain(plus(path, name), steps, archives, version);
  }

  boolean hasNoLabelFrom(SharedArchive archive) {
    return steps.stream()
        .noneMatch(
            step -> archive.equals(step.scope().archive()) && step.descriptor().version() != null);
  }

  boolean hasTemplates() {
    for (Step step : steps) {
      if (step.descriptor().template() != null) {
        return true;
      }
    }
    return false;
  }

  /** The same with the member's values in the settings of its program. */
  DescriptorChain expanded(Expansion expansion) {
    List<Step> expanded = new ArrayList<>();
    ExecSettings outer = ExecSettings.UNSET;
    for (Step step : steps) {
      ExecTemplate template = isOwn(step) ? step.descriptor().template() : null;
      ExecSettings exec = template == null ? step.exec() : template.expand(expansion, outer);
      expanded.add(new Step(step.descriptor(), step.depth(), step.scope(), exec));
      outer = isOwn(step) ? outer.or(exec) : outer;
    }
    return new DescriptorChain(path, expanded, archives, version);
  }

  /** Whether the step describes this service, rather than a stack around it. */
  boolean isOwn(Step step) {
    return step.depth() == path.size();
  }

  /** Deployment wins, except that a stack's entry for a member beats the stack's common config. */
  List<Step> configLowestFirst() {
    List<Step> order = new ArrayList<>();
    for (int i = 0; i < steps.size(); i++) {
      boolean isEntry = i > 0 && steps.get(i).depth() > steps.get(i - 1).depth();
      order.add(isEntry ? 1 : 0, steps.get(i));
    }
    return order;
  }

  /** The innermost descriptor wins. */
  ServiceOptions options(ServiceOptions deployment) {
    ServiceOptions options = deployment;
    for (Step step : steps) {
      options = step.descriptor().options().over(options);
    }
    return options;
  }

  /** The stack's entry wins, then the service's own descriptors, then the stacks around it. */
  Supervision supervision(Supervision flags) {
    Supervision supervision = Supervision.UNSET;
    for (int depth = path.size(); depth >= 0; depth--) {
      for (Step step : steps) {
        if (step.depth() == depth) {
          supervision = supervision.or(step.descriptor().supervision());
        }
      }
    }
    return supervision.or(flags);
  }

  ExecSettings exec() {
    ExecSettings settings = ExecSettings.UNSET;
    for (Step step : steps) {
      if (isOwn(step)) {
        settings = settings.or(step.exec());
      }
    }
    return settings;
  }

  Optional<ProcessSetting> process() {
    return nearest(Descriptor::process);
  }

  Optional<Long> vertx() {
    return nearest(Descriptor::vertx);
  }

  /**
   * As for supervision, the entry wins, then the service's descriptors, then the stacks around it.
   */
  private <T> Optional<T> nearest(Function<Descriptor, @Nullable T> field) {
    return steps.stream()
        .sorted(Comparator.comparingInt(step -> -step.depth()))
        .flatMap(step -> Optional.ofNullable(field.apply(step.descriptor())).stream())
        .findFirst();
  }

  boolean isStrict() {
    for (Step step : steps) {
      if (step.descriptor().strictConfig()) {
        return true;
      }
    }
    return false;
  }

  List<ConfigSchema> schemas() {
    return schemasOf(step -> true);
  }

  List<ConfigSchema> ownSchemas() {
    return schemasOf(this::isOwn);
  }

  private List<ConfigSchema> schemasOf(Predicate<Step> wanted) {
    List<ConfigSchema> schemas = new ArrayList<>();
    for (Step step : steps) {
      ConfigSchema schema = step.descriptor().schema();
      if (schema != null && wanted.test(step)) {
        schemas.add(schema);
      }
    }
    return schemas;
  }

  private static <T> List<T> plus(List<T> list, T last) {
    List<T> longer = new ArrayList<>(list);
    longer.add(last);
    return longer;
  }

  Optional<LookupScope> innermostArchive() {
    return steps.stream()
        .map(Step::scope)
        .filter(scope -> scope.archive() != null)
        .reduce((outer, inner) -> inner);
  }

  /** The one whose value of this field of a program counts. */
  @Nullable Step stepThatSets(String field) {
    for (Step step : steps) {
      if (isOwn(step) && step.exec().byField().get(field) != null) {
        return step;
      }
    }
    return null;
  }
}
