package dev.telestion.services.demo;

import dev.telestion.api.TelestionVerticle;

/** Greets, and runs until it is stopped. */
public final class Hello extends TelestionVerticle<Hello.Config> {
  record Config(String NAME) {
    Config() {
      this("world");
    }
  }

  @Override
  public void onStart() {
    System.out.println("Hello, " + getConfig().NAME() + "!");
  }
}
