package dev.telestion.bus;

import java.util.Set;

/**
 * What the bus knows of one member's queues at one moment. The counts cover all its runs.
 *
 * @param inlets the addresses of the inlets that its latest run has opened
 * @param arrived the messages that have come to its inlets, apart from the station's own events
 * @param taken the messages that it has begun to handle
 * @param waiting those that it has not, be they queued or on their way to it
 * @param isFull whether one of its queues asks its sources to pause
 */
public record Intake(Set<String> inlets, long arrived, long taken, long waiting, boolean isFull) {
  public static final Intake NONE = new Intake(Set.of(), 0, 0, 0, false);
  public static final String EVENTS = "telestion.events";
  public static final String ALERTS = "telestion.alerts";

  public static boolean isForEvents(String address) {
    return address.equals(EVENTS) || address.equals(ALERTS);
  }
}
