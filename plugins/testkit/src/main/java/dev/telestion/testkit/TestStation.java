package dev.telestion.testkit;

import dev.telestion.archives.ArchiveSettingsBuilder;
import dev.telestion.archives.Archives;
import dev.telestion.archives.ReleaseLedger;
import dev.telestion.bus.ServiceHost;
import dev.telestion.bus.ServiceHosts;
import dev.telestion.common.Folders;
import dev.telestion.common.Threads;
import dev.telestion.config.JsonText;
import dev.telestion.config.Layer;
import dev.telestion.deploy.Deployer;
import dev.telestion.deploy.factory.Factories;
import dev.telestion.deploy.factory.NestedPlans;
import dev.telestion.deploy.vertx.DeploymentTree;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.model.Supervision;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.plan.StationKeys;
import dev.telestion.resolver.plan.VersionPolicy;
import dev.telestion.resolver.spi.Runtimes;
import io.nats.client.Connection;
import io.nats.client.ErrorListener;
import io.nats.client.Nats;
import io.nats.client.Options;
import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import io.vertx.junit5.VertxTestContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Deploys descriptors on a test's Vert.x, with the launcher's own resolver: chains, stacks, schemas
 * and conversions work as under {@code telestion run}. Nothing restarts, and the environment is not
 * read. When that Vert.x closes, the services stop and their data folder is deleted.
 *
 * <pre>{@code
 * TestStation.on(vertx, testContext).deploy("service:doubler", JsonObject.of("FACTOR", 2));
 * }</pre>
 *
 * <p>Its methods block, so call them from the test's thread.
 */
public final class TestStation {
  private static final String NAME = "test";

  private final Vertx vertx;
  private final Consumer<Throwable> onProblem;
  private final Path home;
  private final Deployer deployer;
  private final ReleaseLedger ledger;
  private final List<String> servicePath = new CopyOnWriteArrayList<>(List.of("."));
  private final Resolver resolver;
  private final Deque<DeployedService> deployed = new ConcurrentLinkedDeque<>();
  private final Map<String, @Nullable Object> defaults = new HashMap<>();
  private volatile @Nullable Connection nats;

  private TestStation(Vertx vertx, Consumer<Throwable> onProblem, Path home) {
    this.vertx = vertx;
    this.onProblem = onProblem;
    this.home = home;
    this.ledger = new ReleaseLedger(home.resolve("cache"));
    this.deployer = new Deployer(vertx, null);
    this.resolver = resolver(vertx, servicePath, home);
    defaults.put(StationKeys.SERVICE_NAME, NAME);
    defaults.put(StationKeys.DATA_DIR, dataDir().toString());
  }

  /** A station whose services fail the test if they report failure or let an exception escape. */
  public static TestStation on(Vertx vertx, VertxTestContext test) {
    return open(vertx, test::failNow);
  }

  /** A station for tests that look at failures themselves. Make one station for each Vert.x. */
  public static TestStation on(Vertx vertx) {
    return open(vertx, problem -> {});
  }

  /** Gives the services that are deployed from now on a connection to that NATS server. */
  public TestStation withNats(String url) {
    Options options =
        Options.builder()
            .server(url)
            .connectionName(NAME)
            .maxReconnects(-1)
            .reconnectWait(Duration.ofMillis(50))
            .maxPingsOut(0)
            .reportNoResponders()
            .errorListener(new ErrorListener() {})
            .build();
    nats = BoundedWaits.call(() -> Nats.connect(options));
    defaults.put(StationKeys.NATS_URL, url);
    return this;
  }

  /**
   * Looks for descriptors there too, after {@code .} and before the class path's {@code
   * descriptors/}.
   */
  public TestStation withServicePath(Path folderOrJar) {
    servicePath.add(folderOrJar.toString());
    return this;
  }

  /** The services' {@code DATA_DIR}, unless their configuration names another. */
  public Path dataDir() {
    return home.resolve("data");
  }

  public DeployedService deploy(String identifier) {
    return deploy(identifier, new JsonObject());
  }

  /**
   * Returns once the service, or every member of the stack, runs.
   *
   * @param identifier as for {@code telestion run}, but no source file, script or Maven artifact
   * @param config counts as given on the command line
   * @throws RuntimeException with the launcher's message, if it is invalid or does not start
   */
  public DeployedService deploy(String identifier, JsonObject config) {
    String origin = "the test's config";
    Map<String, @Nullable Object> given =
        JsonText.requireObject(JsonText.parse(config.encode(), origin), origin);
    ResolveRequest request =
        new ResolveRequest(
            Identifier.parse(identifier),
            List.of(new Layer(Layer.Kind.DEFAULT, "the test kit", new HashMap<>(defaults))),
            List.of(new Layer(Layer.Kind.COMMAND_LINE, origin, given)),
            List.of(),
            ServiceOptions.NONE,
            Supervision.UNSET,
            List.of(),
            ResolveRequest.Purpose.RUN);
    try (Plan plan = resolver.resolve(request, VersionPolicy.PUBLISHED)) {
      DeployedService service = new DeployedService(plan, deployer, nats, onProblem);
      deployed.push(service);
      return service;
    }
  }

  /** Collects the bodies that are published or sent to the address from now on. */
  public Inbox inbox(String address) {
    return new Inbox(vertx, address);
  }

  private static TestStation open(Vertx vertx, Consumer<Throwable> onProblem) {
    Path home = BoundedWaits.call(() -> Files.createTempDirectory("telestion-test-"));
    TestStation station = new TestStation(vertx, onProblem, home);
    BoundedWaits.call(() -> Files.createDirectory(station.dataDir()));
    Factories.install(
        vertx,
        new NestedPlans(
            station.resolver::resolveFor,
            station.deployer,
            station.ledger,
            Duration.ZERO,
            /* unattended= */ false));
    ServiceHosts.install(vertx, TestStation::hostOf);
    Handler<Throwable> earlier = vertx.exceptionHandler();
    vertx.exceptionHandler(
        cause -> {
          if (DeploymentTree.ownerOf(Vertx.currentContext()) instanceof TestHost host) {
            LoggerFactory.getLogger(TestStation.class).error("Uncaught in {}", host.name(), cause);
            host.countError(cause.toString());
            onProblem.accept(cause);
          } else if (earlier != null) {
            earlier.handle(cause);
          } else {
            LoggerFactory.getLogger(TestStation.class).error("Uncaught exception", cause);
          }
        });
    DeploymentTree.onClose(
        vertx, closed -> Threads.start("test-stop", () -> station.close(closed)));
    return station;
  }

  private static Optional<ServiceHost> hostOf(Context context) {
    return Optional.ofNullable(
        DeploymentTree.ownerOf(context) instanceof TestHost host ? host : null);
  }

  /** Its cache and trust store are its own, so a test neither reads nor changes the developer's. */
  private static Resolver resolver(Vertx vertx, List<String> servicePath, Path home) {
    ArchiveSettingsBuilder settings =
        new ArchiveSettingsBuilder(Map.of("XDG_CONFIG_HOME", home.toString()), new Properties())
            .systemConfig(home.resolve("system"))
            .cacheDir(home.resolve("cache"));
    return new Resolver(
        servicePath,
        System.getenv(),
        named -> new Archives(settings.build(), named, () -> vertx, Clock.systemUTC()),
        Runtimes.NONE);
  }

  private void close(Promise<Void> closed) {
    try {
      deployed.forEach(DeployedService::stopQuietly);
      if (nats != null) {
        nats.close();
      }
      ledger.close();
      Folders.delete(home);
      closed.complete();
    } catch (IOException | InterruptedException | RuntimeException e) {
      closed.fail(e);
    }
  }
}
