package dev.telestion.deploy.vertx;

import dev.telestion.common.HiddenField;
import dev.telestion.resolver.loading.ServiceClassLoader;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.impl.CodecManager;
import io.vertx.core.eventbus.impl.EventBusImpl;
import java.util.AbstractMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/**
 * Event-bus codecs outlive the verticle that registered them, and Vert.x refuses a second of the
 * same name. Left alone, a service with a codec could start only once.
 */
final class BusCodecs {
  private BusCodecs() {}

  /**
   * From now on a codec replaces its namesake. It is not removed instead, because other services
   * may rely on it; only those from closed class loaders are, which they would keep in memory.
   */
  static synchronized void makeWayForRestart(Vertx vertx) {
    Object manager = HiddenField.of(EventBusImpl.class, "codecManager").get(vertx.eventBus());
    for (String name : List.of("userCodecMap", "defaultCodecMap")) {
      HiddenField field = HiddenField.of(CodecManager.class, name);
      ConcurrentMap<Object, Object> codecs = field.get(manager);
      codecs.entrySet().removeIf(entry -> isOrphan(entry.getKey()) || isOrphan(entry.getValue()));
      if (!codecs.isEmpty() && !(codecs instanceof Replaceable)) {
        field.set(manager, new Replaceable(codecs));
      }
    }
  }

  private static boolean isOrphan(Object classOrInstance) {
    Class<?> type = classOrInstance instanceof Class<?> given ? given : classOrInstance.getClass();
    return type.getClassLoader() instanceof ServiceClassLoader loader && loader.isClosed();
  }

  /** A view rather than a copy, which would lose what another service registers meanwhile. */
  private static final class Replaceable extends AbstractMap<Object, Object>
      implements ConcurrentMap<Object, Object> {
    private final ConcurrentMap<Object, Object> codecs;

    Replaceable(ConcurrentMap<Object, Object> codecs) {
      this.codecs = codecs;
    }

    /** Vert.x asks this only to refuse a registration. */
    @Override
    public boolean containsKey(Object key) {
      return false;
    }

    @Override
    public Set<Entry<Object, Object>> entrySet() {
      return codecs.entrySet();
    }

    @Override
    public @Nullable Object get(Object key) {
      return codecs.get(key);
    }

    @Override
    public @Nullable Object put(Object key, Object codec) {
      return codecs.put(key, codec);
    }

    @Override
    public @Nullable Object putIfAbsent(Object key, Object codec) {
      return codecs.putIfAbsent(key, codec);
    }

    @Override
    public boolean remove(Object key, Object codec) {
      return codecs.remove(key, codec);
    }

    @Override
    public @Nullable Object replace(Object key, Object codec) {
      return codecs.replace(key, codec);
    }

    @Override
    public boolean replace(Object key, Object expected, Object codec) {
      return codecs.replace(key, expected, codec);
    }
  }
}
