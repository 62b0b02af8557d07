package dev.telestion.runtimes.maven;

import static java.util.Objects.requireNonNull;

import dev.telestion.archives.ArchiveSettings;
import dev.telestion.archives.Archives;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.transport.Transport;
import dev.telestion.resolver.spi.MavenRuntime;
import java.net.URI;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The ways to the repositories during one fetch, each with that repository's own login. */
final class Connections implements AutoCloseable {
  private final Map<Repository, Archives> archives = new LinkedHashMap<>();
  private final Map<Repository, Transport> transports = new HashMap<>();
  private final ArchiveSettings settings;
  private final boolean inBackground;
  private boolean offline;

  Connections(Archives source, MavenRuntime.Settings maven, ReleaseChoice.Rule rule) {
    UserSettings user = new UserSettings(maven.environment());
    List<Repository> repositories = user.repositories(maven.repositories());
    // The operator's login is for hosts that they named, which Maven Central and mirrors are not.
    List<URI> namedByOperator =
        repositories.stream()
            .filter(repository -> !repository.isFolder())
            .map(Repository::url)
            .filter(
                url ->
                    maven.repositories().stream()
                        .anyMatch(text -> (text + "/").contains(url.toString())))
            .toList();
    for (Repository repository : repositories) {
      archives.put(
          repository,
          source.forRepositories(namedByOperator, user.login(repository), user::proxyFor));
    }
    this.settings = source.settings();
    this.inBackground = rule.isUnattended();
    this.offline = settings.offline() || !rule.makesRequests();
  }

  List<Repository> repositories() {
    return List.copyOf(archives.keySet());
  }

  ArchiveSettings settings() {
    return settings;
  }

  boolean isOffline() {
    return offline;
  }

  /** From now on, everything comes from the cache. */
  void goOffline() {
    offline = true;
  }

  Archives archivesOf(Repository repository) {
    Archives online = requireNonNull(archives.get(repository));
    return offline ? online.withoutRequests() : online;
  }

  Transport transportTo(Repository repository) {
    return transports.computeIfAbsent(
        repository, key -> archivesOf(repository).openTransport(inBackground));
  }

  @Override
  public void close() {
    transports.values().forEach(Transport::close);
  }

  String whyOffline() {
    return settings.offline()
        ? "--offline forbids a download"
        : "the repository cannot be asked now";
  }
}
