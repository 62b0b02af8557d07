package dev.telestion.launcher.cli.common;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The heading under which the help lists an option, or all options of a class. */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.FIELD})
public @interface HelpHeading {
  String CONFIGURATION = "Configuration";
  String RUNNING = "Running";
  String VERTX = "Vert.x and clusters";
  String DOWNLOADS = "Downloads and the cache";

  String value();
}
