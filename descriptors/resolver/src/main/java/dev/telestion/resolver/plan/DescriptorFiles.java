package dev.telestion.resolver.plan;

import dev.telestion.common.BadInputException;
import dev.telestion.config.Spelling;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.lookup.JsonResource;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.Descriptor;
import dev.telestion.resolver.model.DescriptorReader;
import dev.telestion.resolver.model.Findings;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Finds and reads the descriptors of one resolution, each once. */
final class DescriptorFiles {
  record Found(JsonResource resource, LookupScope scope) {}

  private final ServicePath servicePath;
  private final InputFiles inputs;
  private final ProblemCollector problems;
  private final Map<String, Optional<JsonResource>> onServicePath = new HashMap<>();
  private final Map<String, Descriptor> read = new HashMap<>();

  DescriptorFiles(ServicePath servicePath, InputFiles inputs, ProblemCollector problems) {
    this.servicePath = servicePath;
    this.inputs = inputs;
    this.problems = problems;
  }

  /** In the scope's archive first, then on the service path. */
  Found service(String name, LookupScope scope) {
    SharedArchive archive = scope.archive();
    ArchiveContent content = archive == null ? null : new ArchiveContent(archive.get());
    JsonResource resource = content == null ? null : content.findService(name).orElse(null);
    if (resource != null) {
      return inArchive(resource, scope);
    }
    resource = onServicePath.computeIfAbsent(name, servicePath::findService).orElse(null);
    if (resource != null) {
      Path folder = resource instanceof JsonResource.OnDisk file ? file.file().getParent() : null;
      return new Found(resource, scope.onServicePath(folder));
    }
    Set<String> known = new TreeSet<>(servicePath.serviceNames());
    if (content != null) {
      known.addAll(content.serviceNames());
    }
    throw new BadInputException(
        "Unknown service \"%s\": there is no %s.json %son the service path (%s).%s\n'telestion list' shows the services there; --service-path names other folders."
            .formatted(
                name,
                name,
                archive == null ? "" : "in " + archive.get().location() + " or ",
                servicePath,
                Spelling.suggestion(name.replaceFirst("\\.json$", ""), known)));
  }

  Found inArchive(JsonResource resource, LookupScope scope) {
    Path folder =
        resource instanceof JsonResource.InZip zipped ? Path.of(zipped.entry()).getParent() : null;
    return new Found(resource, scope.in(folder));
  }

  Found file(String path, LookupScope scope) {
    Path file = scope.require(path, servicePath);
    SharedArchive archive = scope.archive();
    String name =
        archive == null ? file.normalize().toString() : path + " in " + archive.get().location();
    return new Found(
        new JsonResource.OnDisk(file, name), scope.in(file.toAbsolutePath().getParent()));
  }

  /** The descriptor as far as it can be read; what is wrong with it joins the problems. */
  Descriptor read(Found found, DescriptorChain chain) {
    JsonResource resource = found.resource();
    Descriptor descriptor = read.get(resource.key());
    if (descriptor == null) {
      if (resource instanceof JsonResource.OnDisk file && found.scope().archive() == null) {
        inputs.add(file.file());
      }
      Findings findings = new Findings();
      descriptor = DescriptorReader.read(resource.readJson(), resource.name(), findings);
      problems.addAll(findings, chain);
      read.put(resource.key(), descriptor);
    }
    return descriptor;
  }
}
