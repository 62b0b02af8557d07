package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.archives.BrokenFiles;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Decides which classes each service of one resolution sees, and when they count as changed. */
final class ClassPaths {
  /** A class path, and a text that changes when the service's code on it does. */
  record Versioned(ClassPath classPath, String version) {}

  private final ServicePath servicePath;
  private final InputFiles inputs;
  private final ProblemCollector problems;
  private final Set<Path> inspected = new HashSet<>();
  private final List<ServiceNode> services;
  private final Map<String, Optional<Path>> homes = new HashMap<>();
  private final Map<String, Versioned> isolationGroups = new HashMap<>();
  private final StringBuilder libraries = new StringBuilder();
  private final ClassPath root;

  ClassPaths(
      ServicePath servicePath,
      InputFiles inputs,
      ProblemCollector problems,
      List<ServiceNode> services,
      @Nullable ClassPath caller) {
    this.servicePath = servicePath;
    this.inputs = inputs;
    this.problems = problems;
    this.services = services;
    Set<Path> mains = new TreeSet<>();
    for (ServiceNode service : services) {
      ServiceNode.Leaf leaf = service.leaf;
      if (leaf != null
          && leaf.scope().archive() == null
          && leaf.main() instanceof Identifier.JavaClass main) {
        homes.computeIfAbsent(main.name(), servicePath::homeOf).ifPresent(mains::add);
      }
    }
    servicePath.jarFolders().forEach(inputs::add);
    // A jar with a service's main class belongs to that service; any other may matter to all.
    for (Path entry : servicePath.classPath()) {
      if (!mains.contains(entry) && !Files.isDirectory(entry)) {
        libraries.append(inputs.add(entry));
        noteIfBroken(entry, entry.toString());
      }
    }
    StringBuilder key = new StringBuilder(libraries);
    mains.forEach(home -> key.append(inputs.add(home)));
    root =
        caller != null
            ? caller.root()
            : new ClassPath(
                key.toString(), servicePath.classPath(), ClassPath.EVERY_CLASS, null, null, null);
  }

  ClassPath root() {
    return root;
  }

  Versioned of(ServiceNode service, ServiceNode.Leaf leaf) {
    ServiceNode.Leaf placed =
        servesFiles(leaf)
            ? new ServiceNode.Leaf(
                leaf.main(), service.chain.innermostArchive().orElse(leaf.scope()))
            : leaf;
    Versioned base = new Versioned(baseOf(placed.scope()), versionOf(placed));
    ServiceOptions options = service.chain.options(ServiceOptions.NONE);
    String group = options.isolationGroup();
    if (group == null
        && options.extraClasspath().isEmpty()
        && options.isolatedClasses().isEmpty()) {
      return base;
    }
    Versioned isolated =
        group == null
            ? isolate("", List.of(service), base.classPath())
            : isolationGroups.computeIfAbsent(
                group + "\n" + base.classPath().key(),
                key -> isolate(group, membersOf(group), base.classPath()));
    return new Versioned(isolated.classPath(), base.version() + isolated.version());
  }

  /** The bundled web server finds its folder on its class path, so it gets its stack's archive. */
  private static boolean servesFiles(ServiceNode.Leaf leaf) {
    return leaf.main() instanceof Identifier.JavaClass main
        && main.name().equals("dev.telestion.services.web.WebServer");
  }

  private ClassPath baseOf(LookupScope scope) {
    SharedArchive held = scope.archive();
    if (scope.caller() != null || held == null) {
      return scope.caller() != null ? scope.caller() : root;
    }
    Archive archive = held.get();
    for (Path jar : archive.classPath().subList(1, archive.classPath().size())) {
      noteIfBroken(jar, jar.getFileName() + " in " + archive.location());
    }
    return new ClassPath(
        archive.location() + " " + contentOf(archive),
        archive.classPath(),
        ClassPath.EVERY_CLASS,
        root,
        held,
        null);
  }

  /** A class loader passes over such a jar in silence, and only a missing class would show it. */
  private void noteIfBroken(Path jar, String name) {
    String flaw =
        inspected.add(jar) && Files.isRegularFile(jar) ? BrokenFiles.flawOfJar(jar) : null;
    if (flaw != null) {
      problems.note(name + " " + flaw);
    }
  }

  private String versionOf(ServiceNode.Leaf leaf) {
    SharedArchive archive = leaf.scope().archive();
    if (archive != null) {
      return contentOf(archive.get());
    }
    if (leaf.main() instanceof Identifier.JavaClass main) {
      Path home = homes.getOrDefault(main.name(), Optional.empty()).orElse(null);
      return home == null ? "" : inputs.addClasses(home, main.name()) + libraries;
    }
    return libraries.toString();
  }

  /** A Maven artifact's dependencies can change while its jar does not; their names show it. */
  private static String contentOf(Archive archive) {
    StringBuilder content = new StringBuilder(archive.sha256());
    archive.classPath().stream()
        .skip(1)
        .forEach(jar -> content.append(' ').append(jar.getFileName()));
    return content.toString();
  }

  private List<ServiceNode> membersOf(String group) {
    return services.stream()
        .filter(
            service -> group.equals(service.chain.options(ServiceOptions.NONE).isolationGroup()))
        .toList();
  }

  /** As in Vert.x on Java 8: a second loader over the same entries defines the isolated classes. */
  private Versioned isolate(String group, List<ServiceNode> members, ClassPath base) {
    Set<Path> extra = new LinkedHashSet<>();
    Set<String> isolated = new TreeSet<>();
    StringBuilder version = new StringBuilder();
    for (ServiceNode member : members) {
      isolated.addAll(member.chain.options(ServiceOptions.NONE).isolatedClasses());
      LookupScope scope = LookupScope.OPERATOR;
      List<String> names = List.of();
      for (DescriptorChain.Step step : member.chain.steps()) {
        if (!step.descriptor().options().extraClasspath().isEmpty()) {
          names = step.descriptor().options().extraClasspath();
          scope = step.scope();
        }
      }
      for (String name : names) {
        Path entry = scope.require(name, servicePath);
        extra.add(entry);
        version.append(
            scope.archive() == null ? inputs.add(entry) : scope.archive().get().sha256());
      }
    }
    List<Path> entries = new ArrayList<>(extra);
    entries.addAll(base.allEntries());
    String key = "isolated " + group + isolated + version;
    return new Versioned(
        new ClassPath(
            key, entries, List.copyOf(isolated), base, base.archive(), base.sourceFolder()),
        key);
  }
}
