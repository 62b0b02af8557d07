package dev.telestion.bus.wire;

import static java.util.Objects.requireNonNull;

import dev.telestion.bus.AddressDispatcher;
import dev.telestion.bus.AddressDispatchers;
import dev.telestion.bus.Backlog;
import dev.telestion.bus.BusMessage;
import dev.telestion.bus.HeapWeight;
import dev.telestion.bus.Mailbox;
import dev.telestion.bus.Mailboxes;
import dev.telestion.bus.SourceKind;
import dev.telestion.bus.wire.WireMessage.Carried;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Threads;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The launcher's end of a member's own JVM on the bus. What the process publishes and sends enters
 * the launcher's bus here, under the same limits as anything else. What the process listens to
 * waits in the launcher, in one {@link Lane} for each of its inlets and verticles.
 */
public final class LauncherPort {
  /** A generous estimate of the heap that one consumer, with its dispatcher or lane, takes here. */
  private static final int CONSUMER_WEIGHT = 4096;

  private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(2);

  private record Listened(Mailbox mailbox, int consumers) {}

  private final Wire wire;
  private final Mailboxes.Run run;
  private final Requests requests;
  private final AddressDispatchers dispatchers;
  private final Map<Integer, Lane> lanes = new ConcurrentHashMap<>();
  private final Map<String, Listened> plain = new ConcurrentHashMap<>();
  private final Set<String> full = ConcurrentHashMap.newKeySet();
  private volatile long cutOff = Long.MAX_VALUE;
  private volatile long lastConfirmation;

  // For the thread that reads the wire.
  private final Backlog registrations = new Backlog(() -> {});

  private final Map<Integer, Long> inletWeights = new HashMap<>();
  private @Nullable AddressDispatcher lastUsed;

  public LauncherPort(Vertx vertx, Wire wire, Mailboxes.Run run) {
    this.wire = wire;
    this.run = run;
    this.requests = new Requests(vertx.eventBus(), wire, Long.MAX_VALUE);
    this.dispatchers = AddressDispatchers.of(vertx);
  }

  /**
   * Deals with what concerns the bus. For the thread that reads the wire.
   *
   * @throws ServiceFailure if the process registers more than the launcher has room for
   */
  public void receive(WireMessage message) {
    if (message instanceof WireMessage.Post post) {
      post(post.message(), post.isPatient() ? SourceKind.PATIENT : SourceKind.LIVE);
    } else if (message instanceof WireMessage.Handled handled) {
      lastConfirmation = System.nanoTime();
      withLane(handled.lane(), lane -> lane.confirm(handled.count()));
    } else if (message instanceof WireMessage.Reply reply) {
      requests.answer(reply);
    } else if (message instanceof WireMessage.Refusal refusal) {
      requests.answer(refusal);
    } else if (message instanceof WireMessage.Listen listen) {
      listen(listen.lane(), listen.address(), listen.consumers());
    } else if (message instanceof WireMessage.OpenInlet inlet) {
      inletWeights.put(inlet.lane(), weightOf(inlet.addresses()));
      reserve(weightOf(inlet.addresses()));
      laneFor(inlet.lane()).add(run.open(inlet.addresses()), 1);
    } else if (message instanceof WireMessage.Drain drain) {
      withLane(drain.lane(), lane -> drain(drain.lane(), lane));
    } else if (message instanceof WireMessage.CloseInlet inlet) {
      withLane(inlet.lane(), lane -> closeInlet(inlet.lane(), lane));
    }
  }

  /** After a while, it is clear how many turns at a send this run needs. */
  public void started() {
    run.afterClaimTime(
        () ->
            plain
                .keySet()
                .forEach(
                    address ->
                        plain.computeIfPresent(
                            address,
                            (key, listened) -> {
                              listened.mailbox().listenTo(address, listened.consumers());
                              return listened;
                            })));
  }

  /** What waits from now on is for the next run. */
  public void stopForwarding() {
    forwardUntil(Long.MIN_VALUE);
  }

  /** Blocks while the process works off what waits now, as long as it makes progress. */
  public void workOff(Duration patience, BooleanSupplier worthWaiting) {
    long began = System.nanoTime();
    lastConfirmation = began;
    forwardUntil(BusMessage.nowInMicros());
    while (!lanes.values().stream().allMatch(Lane::isIdle)
        && System.nanoTime() - lastConfirmation < STALL_NANOS
        && System.nanoTime() - began < patience.toNanos()
        && worthWaiting.getAsBoolean()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
    }
  }

  /** The process is gone. If it has stopped in order, it has lost nothing. */
  public void close(boolean inOrder) {
    run.stop();
    lanes.forEach(
        (number, lane) -> {
          // A verticle stops only after it has handled what its plain consumers were given.
          int unconfirmed = lane.end(/* putBack= */ inOrder && inletWeights.containsKey(number));
          run.dropped(
              inOrder ? 0 : unconfirmed,
              "its process had been given them when it ended, and was not seen to handle them");
          lane.mailboxes().forEach(run::release);
        });
    lanes.clear();
    registrations.remove(0, registrations.weight());
    requests.failAll("The service's process has ended");
  }

  private synchronized void forwardUntil(long micros) {
    cutOff = micros;
    lanes.values().forEach(lane -> lane.forwardUntil(micros));
  }

  private void post(Carried carried, SourceKind source) {
    String address = carried.address();
    AddressDispatcher dispatcher =
        lastUsed != null && lastUsed.address().equals(address)
            ? lastUsed
            : dispatchers.get(address);
    lastUsed = dispatcher;
    BusMessage message =
        BusMessage.of(address, carried.body(), carried.headers(), carried.micros(), null);
    if (!carried.isSend()) {
      dispatcher.publish(message, source, run);
    } else if (!dispatcher.send(message, () -> requests.deliver(carried), run)) {
      requests.refuse(carried, "The queue for " + address + " is full");
    }
    // This thread must not wait: it also reads the confirmations that make room.
    if (!carried.isSend() && dispatcher.isFull(source) && full.add(address)) {
      wire.send(new WireMessage.Pressure(address, /* isFull= */ true));
      Threads.start(
          "wire-room",
          () -> {
            dispatcher.awaitRoom(source, () -> !run.isStopping());
            wire.send(new WireMessage.Pressure(address, /* isFull= */ false));
            full.remove(address);
          });
    }
  }

  private void listen(int number, String address, int consumers) {
    Listened known = plain.get(address);
    int before = known == null ? 0 : known.consumers();
    // A service that stops loses its consumers, but its next run is to get their messages.
    if (consumers <= before && run.isStopping()) {
      return;
    }
    reserve((consumers - before) * weightOf(List.of(address)));
    Mailbox mailbox = known == null ? run.openPlain(address) : known.mailbox();
    plain.compute(address, (key, old) -> consumers == 0 ? null : new Listened(mailbox, consumers));
    // The last run may have had more. Vert.x would discard the sends on their way to those.
    mailbox.listenTo(
        address,
        consumers > before ? Math.max(consumers, mailbox.consumersOf(address)) : consumers);
    Lane lane = laneFor(number);
    if (consumers > 0) {
      lane.add(mailbox, consumers);
      return;
    }
    lane.remove(mailbox);
    // As in one JVM, what waits for a consumer that has left is for nobody.
    mailbox
        .queue()
        .takeAll(BusMessage::isSend)
        .forEach(
            sent ->
                requireNonNull(sent.origin())
                    .reply(
                        new ReplyException(
                            ReplyFailure.NO_HANDLERS, "No handlers for address " + address)));
    mailbox.queue().takeAll(published -> true);
    run.release(mailbox);
    if (lane.isEmpty()) {
      lane.end(/* putBack= */ false);
      lanes.remove(number);
    }
  }

  private synchronized Lane laneFor(int number) {
    return lanes.computeIfAbsent(number, key -> new Lane(number, cutOff, wire, requests, run));
  }

  private void drain(int number, Lane lane) {
    run.detach(lane.mailboxes().get(0))
        .onComplete(
            detached -> {
              lane.flush();
              wire.send(new WireMessage.Drained(number));
            });
  }

  private void closeInlet(int number, Lane lane) {
    lanes.remove(number);
    reserve(-requireNonNull(inletWeights.remove(number)));
    lane.end(/* putBack= */ true);
    lane.mailboxes().forEach(run::release);
  }

  private void withLane(int number, Consumer<Lane> action) {
    Lane lane = lanes.get(number);
    if (lane != null) {
      action.accept(lane);
    }
  }

  private static long weightOf(List<String> addresses) {
    return (long) CONSUMER_WEIGHT * addresses.size() + HeapWeight.of(addresses);
  }

  /** A negative weight is given back. */
  private void reserve(long weight) {
    if (weight <= 0) {
      registrations.remove(0, -weight);
    } else if (!registrations.tryAdd(0, weight)) {
      throw new ServiceFailure(
          "it has registered more consumers than the launcher's heap (-Xmx) has room for. Unregister those that it no longer needs");
    }
  }
}
