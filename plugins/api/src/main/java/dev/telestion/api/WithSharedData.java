package dev.telestion.api;

import io.vertx.core.Future;
import io.vertx.core.Verticle;
import io.vertx.core.shareddata.AsyncMap;
import io.vertx.core.shareddata.LocalMap;

/** Maps that services share. Their entries outlive a service, so a restarted one finds them. */
public interface WithSharedData extends Verticle {
  /** A map that all services of this process see. */
  default <K, V> LocalMap<K, V> localMap(String name) {
    return getVertx().sharedData().getLocalMap(name);
  }

  /** A map that the whole cluster sees, or this process if there is no cluster. */
  default <K, V> Future<AsyncMap<K, V>> remoteMap(String name) {
    return getVertx().sharedData().getAsyncMap(name);
  }

  default <K, V> LocalMap<K, V> defaultLocalMap() {
    return localMap(defaultStorageKey());
  }

  default <K, V> Future<AsyncMap<K, V>> defaultRemoteMap() {
    return remoteMap(defaultStorageKey());
  }

  /** The name of the default maps: the class's, so that its instances share them. */
  default String defaultStorageKey() {
    return getClass().getName();
  }
}
