package dev.telestion.bus;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.shareddata.LocalMap;
import io.vertx.core.shareddata.Shareable;
import java.util.Optional;
import java.util.function.Function;

/** Finds the host of the service that a Vert.x context belongs to. */
public final class ServiceHosts {
  private static final String KEY = "__telestion__.hosts";

  private record Locator(Function<Context, Optional<ServiceHost>> find) implements Shareable {}

  private ServiceHosts() {}

  public static void install(Vertx vertx, Function<Context, Optional<ServiceHost>> find) {
    locators(vertx).put(KEY, new Locator(find));
  }

  /** Empty if nothing supervises the context, as under a plain {@code Vertx.vertx()}. */
  public static Optional<ServiceHost> of(Context context) {
    Locator locator = locators(context.owner()).get(KEY);
    return locator == null ? Optional.empty() : locator.find().apply(context);
  }

  private static LocalMap<String, Locator> locators(Vertx vertx) {
    return vertx.sharedData().getLocalMap(KEY);
  }
}
