package dev.telestion.bus;

import dev.telestion.bus.vertx.VerticleContext;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * The mailboxes of one member. They belong to the member and not to one run of it, so what arrives
 * during a restart waits for the next run. Thread-safe.
 */
public final class Mailboxes {
  /** A service may open an inlet a little after it has started. */
  private static final long CLAIM_MILLIS = 5000;

  /** So many addresses are remembered, of a service that may keep opening new ones. */
  private static final int MOST_INLETS = 100;

  private static final String NOT_ASKED_FOR = "when the service no longer asked for it";

  private final String member;
  private final VerticleContext context;
  private final DropCounter drops;
  private final Runnable flushLog;
  private final List<Mailbox> unclaimed = new ArrayList<>();
  private final Mailbox.Tally tally = new Mailbox.Tally(new LongAdder(), new LongAdder());
  private @Nullable Run current;

  /** On a context that no service can hold up. */
  public Mailboxes(Vertx vertx, String member, DropTally countDrops) {
    this.member = member;
    this.context = VerticleContext.detached(vertx);
    DropLog log =
        new DropLog(
            context,
            line -> {
              try (MDC.MDCCloseable named = MDC.putCloseable(ServiceHost.MDC_KEY, member)) {
                LoggerFactory.getLogger(Mailboxes.class).warn("{}", line);
              }
            });
    this.drops = log.counting(countDrops);
    this.flushLog = log::flush;
  }

  /** For a verticle that nothing restarts. */
  public Mailboxes(VerticleContext context, DropCounter drops) {
    this.member = "";
    this.context = context;
    this.drops = drops;
    this.flushLog = () -> {};
  }

  /**
   * Takes the mailboxes from the run before, which may be stuck.
   *
   * @param records whether the run is a recorder's, whose queue is the last to drop messages
   */
  public synchronized Run beginRun(boolean records) {
    if (current != null) {
      current.end();
    }
    Run run = new Run(records);
    current = run;
    unclaimed.stream()
        .filter(mailbox -> mailbox.kind == Mailbox.Kind.PLAIN)
        .forEach(mailbox -> mailbox.successor = run::owns);
    return run;
  }

  /** Takes time in proportion to the messages that wait. */
  public synchronized Intake intake() {
    List<Mailbox> all = new ArrayList<>(unclaimed);
    all.addAll(current == null ? Set.of() : current.claimed);
    return new Intake(
        current == null ? Set.of() : Set.copyOf(current.inlets),
        tally.arrived().sum(),
        tally.taken().sum(),
        all.stream().mapToLong(Mailbox::waiting).sum(),
        all.stream().anyMatch(mailbox -> mailbox.queue().backlog().isFull()));
  }

  /** No further run is expected. */
  public synchronized void close() {
    if (current != null) {
      current.end();
    }
    dropUnclaimed("at the stop");
  }

  private void dropUnclaimed(String reason) {
    unclaimed.forEach(mailbox -> mailbox.drop(address -> true, reason));
    unclaimed.clear();
    flushLog.run();
  }

  /** One run's use of them. */
  public final class Run implements DropCounter {
    private final Set<Mailbox> claimed = new LinkedHashSet<>();
    private final Set<String> inlets = new HashSet<>();
    private final boolean records;
    private volatile boolean stopping;
    private volatile boolean ended;
    private volatile boolean last;

    private Run(boolean records) {
      this.records = records;
    }

    /** Takes over a waiting mailbox for any of the addresses, or opens a new one. */
    public Mailbox open(Collection<String> addresses) {
      Mailbox mailbox =
          claim(
              Mailbox.Kind.INLET,
              waiting -> waiting.addresses().equals(Set.copyOf(addresses)),
              waiting -> !Collections.disjoint(waiting.addresses(), addresses));
      synchronized (Mailboxes.this) {
        addresses.stream().filter(address -> inlets.size() < MOST_INLETS).forEach(inlets::add);
      }
      mailbox.drop(address -> !addresses.contains(address), NOT_ASKED_FOR);
      BusRelay relay = AddressDispatchers.of(context.owner()).relay();
      if (relay != null) {
        mailbox.feeder = relay.feed(mailbox, addresses);
      } else if (!ended) {
        addresses.forEach(address -> mailbox.listenTo(address, 1));
      }
      return mailbox;
    }

    /** For the plain consumers of an address in the member's own JVM. It is not subscribed yet. */
    public Mailbox openPlain(String address) {
      return claim(
          Mailbox.Kind.PLAIN, waiting -> true, waiting -> waiting.addresses().contains(address));
    }

    /** Completes once the mailbox holds all that this run is to handle. */
    public Future<Void> detach(Mailbox mailbox) {
      BusRelay.Feeder feeder = mailbox.feeder;
      // Unregistering discards what the bus has already handed to the context, so it waits a turn.
      return (feeder == null || stopping ? mailbox.caughtUp() : feeder.drain())
          .onSuccess(
              turn -> {
                if (!stopping && feeder == null) {
                  List.copyOf(mailbox.addresses()).forEach(address -> mailbox.listenTo(address, 0));
                }
              });
    }

    private Mailbox claim(Mailbox.Kind kind, Predicate<Mailbox> best, Predicate<Mailbox> usable) {
      synchronized (Mailboxes.this) {
        List<Mailbox> candidates =
            unclaimed.stream()
                .filter(waiting -> !ended && waiting.kind == kind && usable.test(waiting))
                .toList();
        Mailbox mailbox =
            candidates.stream()
                .filter(best)
                .findFirst()
                .or(() -> candidates.stream().findFirst())
                .orElseGet(() -> new Mailbox(kind, member, context, drops, tally));
        unclaimed.remove(mailbox);
        claimed.add(mailbox);
        mailbox.successor = null;
        mailbox.queue().backlog().setRecorded(records);
        return mailbox;
      }
    }

    /** What this run does not claim soon is dropped. */
    public void started() {
      synchronized (Mailboxes.this) {
        if (!unclaimed.isEmpty()) {
          handOverUnclaimed();
          afterClaimTime(
              () -> {
                handOverUnclaimed();
                dropUnclaimed(NOT_ASKED_FOR);
              });
        }
      }
    }

    private void handOverUnclaimed() {
      for (Mailbox mailbox : unclaimed) {
        List.copyOf(mailbox.addresses()).forEach(address -> mailbox.handOver(address, null));
      }
    }

    private boolean owns(Context consumer) {
      return ServiceHosts.of(consumer).map(ServiceHost::mailboxes).filter(this::equals).isPresent();
    }

    /** Runs the action once a started service has had its time to listen, unless it stops first. */
    public void afterClaimTime(Runnable action) {
      context.setTimer(
          CLAIM_MILLIS,
          id -> {
            synchronized (Mailboxes.this) {
              if (!stopping) {
                action.run();
              }
            }
          });
    }

    /** From now on, a mailbox that is released waits for the next run. */
    public void stop() {
      stopping = true;
    }

    /** No run will follow this one, so it should work off its queues before it stops. */
    public void markLast() {
      last = true;
    }

    public boolean isLast() {
      return last;
    }

    public boolean isStopping() {
      return stopping;
    }

    public boolean hasEnded() {
      return ended;
    }

    public void release(Mailbox mailbox) {
      synchronized (Mailboxes.this) {
        if (claimed.remove(mailbox)) {
          mailbox.queue().onArrival(() -> {});
          BusRelay.Feeder feeder = mailbox.feeder;
          if (stopping && feeder == null) {
            unclaimed.add(mailbox);
          } else {
            mailbox.drop(address -> true, "at the stop");
          }
          if (feeder != null) {
            feeder.release();
          }
        }
      }
    }

    @Override
    public void dropped(long count, String reason) {
      drops.dropped(count, reason);
    }

    @Override
    public void skipped(long count, String reason) {
      drops.skipped(count, reason);
    }

    private void end() {
      stopping = true;
      ended = true;
      List.copyOf(claimed).forEach(this::release);
    }
  }
}
