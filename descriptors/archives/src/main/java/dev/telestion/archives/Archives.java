package dev.telestion.archives;

import dev.telestion.archives.cache.Cache;
import dev.telestion.archives.releases.ReleaseChoice;
import dev.telestion.archives.transport.Transport;
import dev.telestion.archives.transport.TransportSettings;
import dev.telestion.archives.trust.Signer;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.FetchException;
import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import io.vertx.core.Vertx;
import io.vertx.core.net.ProxyOptions;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.io.IOException;
import java.net.URI;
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

  /** The same under {@code --offline}. */
  public Archives withoutRequests() {
    return new Archives(this, settings.withoutRequests(), namedByOperator, extraLogins);
  }

  public ArchiveSettings settings() {
    return settings;
  }

  @Override
  public Archive obtain(ArchiveLocation location, ReleaseChoice choice) {
    return obtain(location, Purpose.ARCHIVE, policy, choice);
  }

  /** Like {@link #obtain} for a file that is no zip, which has no class path and cannot unpack. */
  public Archive obtainFile(ArchiveLocation location, ReleaseChoice choice) {
    return obtain(location, Purpose.FILE, policy, choice);
  }

  /** Demands a good signature or pin, whatever the policy. Neither file nor signer is kept. */
  public Verification verify(ArchiveLocation location) {
    TrustPolicy strict =
        new TrustPolicy(settings.trust(), ValidationPolicy.MANDATORY, cache.signers(), clock);
    try (VerifiedArchive archive =
        obtain(
            location, Purpose.INSPECTION, strict, ReleaseChoice.by(ReleaseChoice.Rule.PUBLISHED))) {
      return archive.verification();
    }
  }

  @Override
  public void recheck(Archive archive) {
    recheck(archive, KeyServer.Ask.NEVER);
  }

  @Override
  public void recheckWithKeyServer(Archive archive) {
    recheck(archive, KeyServer.Ask.ALWAYS);
  }

  private void recheck(Archive archive, KeyServer.Ask ask) {
    for (Archive part : archive.parts()) {
      VerifiedArchive verified = (VerifiedArchive) part;
      try (Transport transport = transportWithoutLogins(/* inBackground= */ true)) {
        ArchiveRequest request =
            new ArchiveRequest(
                part.location(), verified.purpose(), settings, cache, policy, transport);
        Optional<Signer> unused =
            request.withAnyAccepted(
                part.sha256(),
                verified.copy().signature(),
                signature ->
                    Optional.ofNullable(
                        request.prepareCheck(signature, ask).signerOf(verified.copy().content())));
      } catch (IOException e) {
        throw cannotRead(part.location(), e);
      }
    }
  }

  /** For files that need no trust. The caller closes it, and must not use it when offline. */
  public Transport openTransport(boolean inBackground) {
    Map<Origin, Login> logins =
        new HashMap<>(settings.transport().logins(List.copyOf(namedByOperator)));
    logins.putAll(extraLogins);
    return new Transport(settings.transport(), logins, vertx, clock, inBackground);
  }

  private Transport transportWithoutLogins(boolean inBackground) {
    return new Transport(settings.transport(), Map.of(), vertx, clock, inBackground);
  }

  private VerifiedArchive obtain(
      ArchiveLocation location, Purpose purpose, TrustPolicy applied, ReleaseChoice choice) {
    ArchiveSettings allowed = choice.rule().makesRequests() ? settings : settings.withoutRequests();
    if (location instanceof ArchiveLocation.Remote remote) {
      checkUrl(remote);
    }
    boolean asksHost = location instanceof ArchiveLocation.Remote && !allowed.offline();
    boolean inBackground = choice.rule().isUnattended();
    try (Transport transport =
        asksHost ? openTransport(inBackground) : transportWithoutLogins(inBackground)) {
      return new ReleaseSelector(
              new ArchiveRequest(location, purpose, allowed, cache, applied, transport))
          .select(choice);
    } catch (IOException e) {
      throw cannotRead(location, e);
    }
  }

  private FetchException cannotRead(ArchiveLocation location, IOException cause) {
    return new FetchException(
        "Cannot read or copy %s: %s.\nCheck it, and the cache %s."
            .formatted(location, Failures.reason(cause), cache.root()),
        cause);
  }

  private static void checkUrl(ArchiveLocation.Remote remote) {
    try {
      Origin.of(remote.url());
    } catch (IllegalArgumentException e) {
      throw new BadInputException("Cannot use " + remote + ": " + e.getMessage() + ".", e);
    }
  }

  /** What is known of a file that has passed. The signer is null if it passed by its pin. */
  public record Verification(String sha256, @Nullable Signer signer) {}
}
