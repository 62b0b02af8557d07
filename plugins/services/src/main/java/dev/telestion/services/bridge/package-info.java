/** Bridges between event-bus addresses and the brokers NATS and MQTT. */
@NullMarked
package dev.telestion.services.bridge;

import org.jspecify.annotations.NullMarked;
