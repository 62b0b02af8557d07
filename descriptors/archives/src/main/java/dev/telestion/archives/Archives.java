package dev.telestion.archives;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.cache.Workspace;
import dev.telestion.archives.transport.Login;
import dev.telestion.archives.transport.Origin;
import dev.telestion.archives.transport.Transport;
import dev.telestion.archives.transport.TransportSettings;
import dev.telestion.archives.trust.Signer;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import io.vertx.core.Vertx;
import io.vertx.core.net.ProxyOptions;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Archives from hosts, the cache and local files, under the trust that holds when this is made. It
 * keeps no thread or connection between calls, so it needs no closing.
 */
public final class Archives implements ArchiveSource {
  private final ArchiveSettings settings;
  private final Collection<URI> namedByOperator;
  private final Supplier<Vertx> vertx;
  private final Clock clock;
  private final Map<Origin, Login> extraLogins;
  private final Cache cache;
  private final TrustPolicy policy;

  /**
   * Starts to read the trusted keys.
   *
   * @param namedByOperator the archive URLs on the command line and in local descriptors
   * @param vertx is asked just before the first request, and may block
   */
  public Archives(
      ArchiveSettings settings,
      Collection<URI> namedByOperator,
      Supplier<Vertx> vertx,
      Clock clock) {
    this.settings = settings;
    this.namedByOperator = namedByOperator;
    this.vertx = vertx;
    this.clock = clock;
    this.extraLogins = Map.of();
    this.cache = new Cache(settings.cacheDir());
    this.policy =
        new TrustPolicy(
            settings.trust(), settings.trust().effectivePolicy(), cache.signers(), clock);
  }

  private Archives(
      Archives other,
      ArchiveSettings settings,
      Collection<URI> named,
      Map<Origin, Login> extraLogins) {
    this.settings = settings;
    this.namedByOperator = named;
    this.vertx = other.vertx;
    this.clock = other.clock;
    this.extraLogins = Map.copyOf(extraLogins);
    this.cache = other.cache;
    this.policy = other.policy;
  }

  /**
   * The same for Maven repositories, with the logins and proxies of Maven's own settings.
   *
   * @param named stand for the archive hosts that the operator named, if there are none
   */
  public Archives forRepositories(
      List<URI> named,
      Map<Origin, Login> logins,
      Function<Origin, Optional<ProxyOptions>> proxies) {
    TransportSettings old = settings.transport();
    TransportSettings transport =
        new TransportSettings(
            old.caCertificates(),
            old.insecure(),
            old.login(),
            old.authOrigins(),
            old.proxies().aheadOfEnvironment(proxies),
            old.retry(),
            old.progressBar(),
            old.clientOptions());
    return new Archives(
        this,
        new ArchiveSettings(
            settings.trust(),
            transport,
            settings.cacheDir(),
            settings.offline(),
            settings.maxArchiveSize()),
        namedByOperator.isEmpty() ? named : namedByOperator,
        logins);
  }

  /** The URL under which a location's signer is remembered. */
  public static URI urlOf(ArchiveLocation location) {
    return TrustPolicy.url(location);
  }

  public ArchiveSettings settings() {
    return settings;
  }

  @Override
  public Archive obtain(ArchiveLocation location) {
    return obtain(location, Purpose.ARCHIVE, policy);
  }

  /** Like {@link #obtain} for a file that is no zip, which has no class path and cannot unpack. */
  public Archive obtainFile(ArchiveLocation location) {
    return obtain(location, Purpose.FILE, policy);
  }

  /** Demands a good signature or pin, whatever the policy. Neither file nor signer is kept. */
  public Verification verify(ArchiveLocation location) {
    TrustPolicy strict =
        new TrustPolicy(settings.trust(), ValidationPolicy.MANDATORY, cache.signers(), clock);
    try (VerifiedArchive archive = obtain(location, Purpose.INSPECTION, strict)) {
      return archive.verification();
    }
  }

  @Override
  public Optional<Archive> lastStarted(ArchiveLocation location) {
    return lastStarted(location, Purpose.ARCHIVE);
  }

  /** Like {@link #lastStarted(ArchiveLocation)} for a file that is no zip. */
  public Optional<Archive> lastStartedFile(ArchiveLocation location) {
    return lastStarted(location, Purpose.FILE);
  }

  private Optional<Archive> lastStarted(ArchiveLocation location, Purpose purpose) {
    if (!(location instanceof ArchiveLocation.Remote remote)) {
      return Optional.empty();
    }
    try (Transport unused = new Transport(settings.transport(), Map.of(), vertx, clock)) {
      ArchiveRequest request =
          new ArchiveRequest(location, purpose, settings, cache, policy, unused);
      return new CachedCopies(request, remote.url()).lastStarted().map(Archive.class::cast);
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** For files that need no trust. The caller closes it, and must not use it when offline. */
  public Transport openTransport() {
    Map<Origin, Login> logins =
        new HashMap<>(settings.transport().logins(List.copyOf(namedByOperator)));
    logins.putAll(extraLogins);
    return new Transport(settings.transport(), logins, vertx, clock);
  }

  private VerifiedArchive obtain(ArchiveLocation location, Purpose purpose, TrustPolicy applied) {
    boolean online = location instanceof ArchiveLocation.Remote && !settings.offline();
    if (location instanceof ArchiveLocation.Remote remote) {
      checkUrl(remote);
    }
    try (Transport transport =
        online ? openTransport() : new Transport(settings.transport(), Map.of(), vertx, clock)) {
      ArchiveRequest request =
          new ArchiveRequest(location, purpose, settings, cache, applied, transport);
      return location instanceof ArchiveLocation.Remote remote
          ? new HostOrCache(request, remote.url()).obtain()
          : copyLocal(request, ((ArchiveLocation.Local) location).file());
    } catch (IOException e) {
      throw new FetchException(
          "Cannot read or copy "
              + location
              + ": "
              + Failures.reason(e)
              + ".\nCheck it, and the cache "
              + cache.root()
              + ".",
          e);
    }
  }

  private static void checkUrl(ArchiveLocation.Remote remote) {
    try {
      Origin.of(remote.url());
    } catch (IllegalArgumentException e) {
      throw new BadInputException("Cannot use " + remote + ": " + e.getMessage() + ".", e);
    }
  }

  private VerifiedArchive copyLocal(ArchiveRequest request, Path file) throws IOException {
    ArchiveLocation location = request.location();
    if (!Files.isRegularFile(file)) {
      throw new FetchException(
          "Cannot read "
              + file
              + ": "
              + (Files.exists(file) ? "it is not a file" : "there is no such file")
              + ".\nCheck the path.");
    }
    List<Path> signatures =
        request.wantsSignature()
            ? List.of(Path.of(file + ".asc"), Path.of(file + ".sig"))
            : List.of();
    return ArchiveRequest.within(
            Workspace.anywhere(cache, null),
            workspace -> {
              ArchiveCopy copy =
                  ArchiveCopy.of(location, file, signatures, workspace, settings.maxArchiveSize());
              return Optional.of(
                  request.verifyPublished(
                      copy, request.prepareCheck(copy.signature(), KeyServer.Ask.ALWAYS)));
            })
        .orElseThrow();
  }

  /** What is known of a file that has passed. The signer is null if it passed by its pin. */
  public record Verification(String sha256, @Nullable Signer signer) {}
}
