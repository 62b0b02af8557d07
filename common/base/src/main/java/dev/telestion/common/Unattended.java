package dev.telestion.common;

/** Whether this station runs with nobody to see that it has not started. */
public final class Unattended {
  // A system property, since a member's own JVM inherits those.
  private static final String PROPERTY = "telestion.unattended";

  private Unattended() {}

  public static void declare() {
    System.setProperty(PROPERTY, "true");
  }

  public static boolean isDeclared() {
    return Boolean.getBoolean(PROPERTY);
  }
}
