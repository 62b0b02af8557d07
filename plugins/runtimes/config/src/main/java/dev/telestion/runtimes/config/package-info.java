/** YAML, properties and configuration stores, through vertx-config. */
@NullMarked
package dev.telestion.runtimes.config;

import org.jspecify.annotations.NullMarked;
