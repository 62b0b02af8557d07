package dev.telestion.launcher.vertx;

import dev.telestion.common.HiddenField;
import dev.telestion.common.Threads;
import io.netty.resolver.AddressResolver;
import io.netty.resolver.AddressResolverGroup;
import io.netty.resolver.InetNameResolver;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxInternal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Resolves names as the system does at that moment, off the event loops. Vert.x's own resolver
 * reads the name servers and the hosts file once, and falls back to a public server if there is
 * none.
 */
final class SystemResolver extends AddressResolverGroup<InetSocketAddress> {
  static final String DISABLES_VERTX_RESOLVER = "vertx.disableDnsResolver";

  private static final int MOST_LOOKUPS_AT_ONCE = 16;

  private final ThreadPoolExecutor lookups =
      new ThreadPoolExecutor(
          MOST_LOOKUPS_AT_ONCE,
          MOST_LOOKUPS_AT_ONCE,
          10,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          Threads.factory("lookup"));

  private SystemResolver() {
    lookups.allowCoreThreadTimeOut(true);
  }

  static void install(Vertx vertx) {
    io.vertx.core.impl.AddressResolver resolver = ((VertxInternal) vertx).addressResolver();
    HiddenField.of(resolver.getClass(), "resolverGroup").set(resolver, new SystemResolver());
  }

  @Override
  protected AddressResolver<InetSocketAddress> newResolver(EventExecutor loop) {
    return new InetNameResolver(loop) {
      @Override
      protected void doResolve(String host, Promise<InetAddress> promise) {
        lookUp(host, promise, addresses -> addresses.get(0));
      }

      @Override
      protected void doResolveAll(String host, Promise<List<InetAddress>> promise) {
        lookUp(host, promise, addresses -> addresses);
      }
    }.asAddressResolver();
  }

  private <T> void lookUp(String host, Promise<T> promise, Function<List<InetAddress>, T> pick) {
    Runnable lookup =
        () -> {
          try {
            promise.trySuccess(pick.apply(List.of(InetAddress.getAllByName(host))));
          } catch (UnknownHostException | RuntimeException e) {
            promise.tryFailure(e);
          }
        };
    if (NetUtil.isValidIpV4Address(host)) {
      lookup.run();
    } else {
      lookups.execute(lookup);
    }
  }
}
