package dev.telestion.bus.wire;

import io.vertx.core.eventbus.ReplyFailure;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the launcher and a member's own JVM say to each other. A change to these records, or to the
 * settings in {@link Setup}, needs a new {@link Wire#VERSION}.
 *
 * <p>Messages for the member travel in lanes. A lane stands for one inlet, or for the plain
 * consumers of one verticle, whose messages wait in the launcher. The member numbers its lanes:
 * those of inlets below zero, and the others above.
 */
public sealed interface WireMessage {
  /**
   * A message of the event bus, as a part of those below.
   *
   * @param micros when it was sent or published
   * @param request the number under which its sender awaits an answer, or 0
   */
  record Carried(
      String address,
      @Nullable Object body,
      List<Map.Entry<String, String>> headers,
      long micros,
      boolean isSend,
      long request) {}

  // Both ways.

  record Reply(long request, Carried message) implements WireMessage {}

  record Refusal(long request, ReplyFailure type, int code, @Nullable String text)
      implements WireMessage {}

  // To the member.

  /** The first message. The member must send nothing that would be heavier in the launcher. */
  record Setup(long heaviestMessage, Record settings) implements WireMessage {}

  record Deliver(int lane, Carried message) implements WireMessage {}

  /** Answers {@link Drain}. */
  record Drained(int lane) implements WireMessage {}

  /** Whether outlets for the address should pause. */
  record Pressure(String address, boolean isFull) implements WireMessage {}

  record CheckHealth() implements WireMessage {}

  record Stop() implements WireMessage {}

  // To the launcher.

  record Post(Carried message, boolean isPatient) implements WireMessage {}

  /** The number of plain consumers that an address has from now on. */
  record Listen(int lane, String address, int consumers) implements WireMessage {}

  record OpenInlet(int lane, List<String> addresses) implements WireMessage {}

  /** The inlet is closing, and asks for all that waits for it. */
  record Drain(int lane) implements WireMessage {}

  /** The inlet has ended, and has not handled what it has not confirmed. */
  record CloseInlet(int lane) implements WireMessage {}

  /** So many more messages of the lane have been handled. */
  record Handled(int lane, int count) implements WireMessage {}

  record Started() implements WireMessage {}

  record Failed(String reason) implements WireMessage {
    public Failed {
      reason = shortened(reason);
    }
  }

  record Finished() implements WireMessage {}

  record Stopped(@Nullable String failure) implements WireMessage {}

  record Health(@Nullable String failure) implements WireMessage {}

  record CountError(String description) implements WireMessage {
    public CountError {
      description = shortened(description);
    }
  }

  record CountDrops(long count, boolean isNoise) implements WireMessage {}

  record ShowOutage(@Nullable String description) implements WireMessage {
    public ShowOutage {
      description = description == null ? null : shortened(description);
    }
  }

  /** An exception may quote a whole message, which the launcher would keep as the last error. */
  private static String shortened(String text) {
    int longest = 64 << 10;
    return text.length() > longest ? text.substring(0, longest) + "…" : text;
  }
}
