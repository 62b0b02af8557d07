package dev.telestion.resolver.plan;

import dev.telestion.archives.Archive;
import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.common.BadInputException;
import dev.telestion.common.UserFacingException;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.Condition;
import dev.telestion.resolver.model.Descriptor;
import dev.telestion.resolver.model.DescriptorReader;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.StartOrder;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows an identifier through descriptors and stacks to the services at its ends. Archives wait
 * until all else has been followed, so that they can be fetched together.
 */
final class ServiceTreeBuilder {
  private static final int MAX_CHAIN = 32;

  private record PendingArchive(
      ServiceNode node,
      Identifier.Packaged identifier,
      Supplier<CompletableFuture<SharedArchive>> download) {}

  private final ResolveRequest request;
  private final ServicePath servicePath;
  private final DescriptorFiles files;
  private final ArchiveDownloads downloads;
  private final InputFiles inputs;
  private final ProblemCollector problems;
  private final VersionPolicy policy;
  private List<PendingArchive> pending = new ArrayList<>();
  private int services = 1;

  ServiceTreeBuilder(
      ResolveRequest request,
      ServicePath servicePath,
      ArchiveDownloads downloads,
      InputFiles inputs,
      ProblemCollector problems,
      VersionPolicy policy) {
    this.request = request;
    this.policy = policy;
    this.servicePath = servicePath;
    this.files = new DescriptorFiles(servicePath, inputs, problems);
    this.downloads = downloads;
    this.inputs = inputs;
    this.problems = problems;
  }

  /** Goes as far as it can without opening an archive. */
  ServiceNode begin(LookupScope scope) {
    Identifier identifier = request.identifier();
    ServiceNode root =
        new ServiceNode(
            identifier.toString(),
            /* optional= */ false,
            List.of(),
            List.of(),
            DescriptorChain.START);
    attempt(root, () -> follow(root, identifier, scope));
    return root;
  }

  List<URI> urlsAhead() {
    List<URI> urls = new ArrayList<>();
    for (PendingArchive waiting : pending) {
      if (waiting.identifier() instanceof Identifier.RemoteArchive remote) {
        urls.add(remote.url());
      }
    }
    return urls;
  }

  void finish() {
    while (!pending.isEmpty() && services <= DescriptorReader.MAX_SERVICES) {
      List<PendingArchive> round = pending;
      pending = new ArrayList<>();
      // An archive that a required member shares with an optional one is asked for as required.
      round.stream()
          .filter(waiting -> !waiting.node().optional)
          .forEach(
              waiting -> {
                var unused = waiting.download().get();
              });
      List<CompletableFuture<SharedArchive>> archives =
          round.stream().map(waiting -> waiting.download().get()).toList();
      for (int i = 0; i < round.size(); i++) {
        PendingArchive waiting = round.get(i);
        CompletableFuture<SharedArchive> archive = archives.get(i);
        attempt(waiting.node(), () -> await(waiting, archive));
      }
    }
  }

  private void await(PendingArchive waiting, CompletableFuture<SharedArchive> download) {
    SharedArchive archive;
    try {
      archive = ArchiveDownloads.await(download);
    } catch (UserFacingException e) {
      if (!waiting.node().optional || !policy.optionalMembers().waitAfter(e)) {
        throw e;
      }
      waiting.node().leaf = new ServiceNode.Leaf(waiting.identifier(), LookupScope.OPERATOR);
      waiting.node().unavailable = e;
      return;
    }
    enter(waiting.node(), waiting.identifier(), archive);
  }

  private void attempt(ServiceNode node, Runnable step) {
    try {
      step.run();
    } catch (UserFacingException e) {
      problems.add(e, node.chain);
    }
  }

  private void follow(ServiceNode node, Identifier identifier, LookupScope scope) {
    if (identifier instanceof Identifier.Service service) {
      follow(node, files.service(service.name(), scope));
    } else if (identifier instanceof Identifier.DescriptorFile file) {
      follow(node, files.file(file.path(), scope));
    } else if (identifier instanceof Identifier.RemoteArchive remote) {
      ArchiveLocation location = new ArchiveLocation.Remote(remote.url(), remote.demand());
      pending.add(new PendingArchive(node, remote, () -> downloads.request(location, node)));
    } else if (identifier instanceof Identifier.LocalArchive local) {
      ArchiveLocation location = locate(local, scope, node);
      pending.add(new PendingArchive(node, local, () -> downloads.request(location, node)));
    } else if (identifier instanceof Identifier.MavenArtifact artifact) {
      pending.add(new PendingArchive(node, artifact, () -> downloads.request(artifact, node)));
    } else {
      node.leaf = new ServiceNode.Leaf(identifier, scope);
    }
  }

  private ArchiveLocation locate(
      Identifier.LocalArchive local, LookupScope scope, ServiceNode node) {
    Archive outer = scope.archive() == null ? null : scope.archive().get();
    String neighbour = local.neighbour();
    if (outer != null && neighbour != null && !scope.hasBesideDescriptor(local.path())) {
      return watched(outer.beside(neighbour, local.demand()));
    }
    boolean mayBeGone =
        outer == null
            && ((node.optional
                    && policy.optionalMembers()
                        != VersionPolicy.OptionalMembers.NEED_THEIR_ARCHIVES)
                || policy.rules().contains(ReleaseChoice.Rule.LAST_GOOD)
                || !policy.lastResort().isEmpty());
    Path file =
        (mayBeGone
                ? scope
                    .find(local.path(), servicePath)
                    .orElseGet(() -> scope.besideDescriptor(local.path()))
                : scope.require(local.path(), servicePath))
            .normalize();
    if (outer != null && file.startsWith(outer.unpacked().normalize())) {
      return new ArchiveLocation.Inner(
          file,
          local.path() + " in " + outer.location(),
          local.demand(),
          outer.history().find(outer.sha256()).isPresent()
              || (outer.location() instanceof ArchiveLocation.Inner inner && inner.triedBefore()));
    }
    return watched(new ArchiveLocation.Local(file, local.demand()));
  }

  private ArchiveLocation watched(ArchiveLocation location) {
    if (location instanceof ArchiveLocation.Local local) {
      for (String suffix : List.of("", ".asc", ".sig")) {
        inputs.add(Path.of(local.file() + suffix));
      }
    }
    return location;
  }

  private void follow(ServiceNode node, DescriptorFiles.Found found) {
    link(node, new ServiceNode.Link(found.resource().key(), found.resource().name()));
    follow(node, files.read(found, node.chain), found.scope());
  }

  private void follow(ServiceNode node, Descriptor descriptor, LookupScope scope) {
    if (descriptor.version() != null
        && scope.archive() != null
        && node.chain.hasNoLabelFrom(scope.archive())) {
      scope.archive().get().labelAs(descriptor.version());
    }
    node.chain = node.chain.through(descriptor, scope);
    followMain(node, descriptor, scope);
  }

  private void followMain(ServiceNode node, Descriptor descriptor, LookupScope scope) {
    if (descriptor.main() != null) {
      follow(node, descriptor.main(), scope);
      return;
    }
    if (services > DescriptorReader.MAX_SERVICES) {
      return;
    }
    services += Math.max(0, descriptor.services().size() - 1);
    if (services > DescriptorReader.MAX_SERVICES) {
      throw new BadInputException(
          descriptor.place() + " takes the stack past the limit of 1,000 services.");
    }
    Map<String, ServiceNode> byName = new HashMap<>();
    for (Descriptor.StackEntry entry : StartOrder.sort(descriptor.services())) {
      ServiceNode member =
          new ServiceNode(
              String.valueOf(entry.descriptor().main()),
              node.optional || entry.optional(),
              entry.after().stream().map(byName::get).filter(Objects::nonNull).toList(),
              node.visited,
              node.chain.intoMember(entry.name()));
      member.chain = member.chain.through(entry.descriptor(), scope);
      if (isEnabled(entry.enabled(), member)) {
        byName.put(entry.name(), member);
        node.members.add(member);
        attempt(member, () -> followMain(member, entry.descriptor(), scope));
      } else {
        node.disabled.add(member);
      }
    }
  }

  /**
   * This is decided before the member's own descriptors are read, since they may have to be
   * fetched.
   */
  private boolean isEnabled(@Nullable Condition condition, ServiceNode member) {
    if (condition == null) {
      return true;
    }
    try {
      if (!condition.holds(
          () ->
              ConfigLayers.forService(request, member, MemberNames.candidates(member))
                  .expansion())) {
        return false;
      }
    } catch (BadInputException e) {
      problems.addIfConfigIsJudged(e, member.chain);
      if (request.purpose().judgesConfig()) {
        return false;
      }
    }
    problems.addAll(condition.findings(), member.chain);
    return true;
  }

  private void enter(ServiceNode node, Identifier.Packaged identifier, SharedArchive archive) {
    ArchiveContent content = new ArchiveContent(archive.get());
    String label =
        content
            .implementationVersion()
            .orElse(
                identifier instanceof Identifier.MavenArtifact artifact
                    ? artifact.version()
                    : null);
    node.chain = node.chain.through(archive.get(), label);
    if (label != null && archive.get().label() == null) {
      archive.get().labelAs(label);
    }
    LookupScope scope = new LookupScope(archive, null, null);
    String service = identifier.service();
    if (service != null) {
      follow(node, files.inArchive(content.requireService(service), scope));
    } else {
      link(
          node,
          new ServiceNode.Link(
              archive.get().sha256(), "the manifest of " + archive.get().location()));
      follow(node, content.mainVerticle(), scope);
    }
  }

  private static void link(ServiceNode node, ServiceNode.Link next) {
    boolean cycle = false;
    for (ServiceNode.Link link : node.visited) {
      cycle |= link.key().equals(next.key());
    }
    node.visited.add(next);
    if (cycle || node.visited.size() > MAX_CHAIN) {
      String visited =
          String.join(" -> ", node.visited.stream().map(ServiceNode.Link::name).toList());
      throw new BadInputException(
          cycle
              ? "These descriptors form a cycle: "
                  + visited
                  + ".\nOne must name something that runs as its \"main\"."
              : "This chain of descriptors is longer than the limit of "
                  + MAX_CHAIN
                  + ": "
                  + visited
                  + ".");
    }
  }
}
