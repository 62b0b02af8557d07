package dev.telestion.services.demo;

import dev.telestion.api.TelestionVerticle;
import dev.telestion.common.Threads;
import io.vertx.core.Promise;

/** Greets, and runs until it is stopped. */
public final class Hello extends TelestionVerticle<Hello.Config> {
  record Config(String NAME) {
    Config() {
      this("world");
    }
  }

  @Override
  public void onStart(Promise<Void> started) {
    // Nobody may be reading stdout, and the other bundled services share this event loop.
    vertx.setTimer(1000, id -> started.tryComplete());
    Threads.start(
        "hello",
        () -> {
          System.out.println("Hello, " + getConfig().NAME() + "!");
          started.tryComplete();
        });
  }
}
