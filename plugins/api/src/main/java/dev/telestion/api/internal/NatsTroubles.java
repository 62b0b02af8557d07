package dev.telestion.api.internal;

import io.nats.client.ErrorListener;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The shared connection's error listener, as the services on it see it. Thread-safe. */
public abstract class NatsTroubles implements ErrorListener {
  private static final Pattern FORBIDDEN =
      Pattern.compile("(?i)Permissions Violation for (Publish|Subscription) to \"(.*?)\".*");

  interface Listener {
    /** Returns whether it was this listener that has published there. */
    boolean publishForbidden(String subject);

    boolean subscriptionForbidden(String subject);

    /** Null once the connection is there. */
    void outage(@Nullable String description);
  }

  private final List<Listener> listeners = new CopyOnWriteArrayList<>();
  private @Nullable String outage;

  synchronized void add(Listener listener) {
    listeners.add(listener);
    listener.outage(outage);
  }

  void remove(Listener listener) {
    listeners.remove(listener);
  }

  protected synchronized void showOutage(@Nullable String description) {
    outage = description;
    listeners.forEach(listener -> listener.outage(description));
  }

  /** Returns whether a service has taken the server's error for its own. */
  protected boolean tellWhomItConcerns(String error) {
    Matcher forbidden = FORBIDDEN.matcher(error);
    if (!forbidden.matches()) {
      return false;
    }
    String subject = forbidden.group(2);
    return forbidden.group(1).equalsIgnoreCase("Publish")
        ? listeners.stream().anyMatch(listener -> listener.publishForbidden(subject))
        : !listeners.stream()
            .filter(listener -> listener.subscriptionForbidden(subject))
            .toList()
            .isEmpty();
  }
}
