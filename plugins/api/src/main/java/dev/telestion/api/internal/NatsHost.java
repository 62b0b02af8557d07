package dev.telestion.api.internal;

import io.nats.client.Connection;
import org.jspecify.annotations.Nullable;

/** A host that can lend its service a connection to NATS. */
public interface NatsHost {
  /** The launcher's connection, which a service must not close; null if it runs without NATS. */
  @Nullable Connection nats();
}
