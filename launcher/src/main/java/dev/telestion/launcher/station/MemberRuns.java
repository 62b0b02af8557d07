package dev.telestion.launcher.station;

import dev.telestion.bus.BusCounts;
import dev.telestion.bus.Intake;
import dev.telestion.bus.Mailboxes;
import dev.telestion.deploy.Deployer;
import dev.telestion.launcher.supervisor.MemberCounters;
import dev.telestion.resolver.plan.Member;
import io.vertx.core.Vertx;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Starts the runs of members, and keeps each member's mailboxes from one run to the next. */
final class MemberRuns implements AutoCloseable {
  final BusCounts traffic;
  private final Vertx vertx;
  private final Deployer deployer;
  private final SharedNats nats;
  private final Map<MemberCounters, Mailboxes> mailboxes = new ConcurrentHashMap<>();

  MemberRuns(Vertx vertx, Deployer deployer, SharedNats nats, BusCounts traffic) {
    this.traffic = traffic;
    this.vertx = vertx;
    this.deployer = deployer;
    this.nats = nats;
  }

  HostedRun start(Member member, MemberCounters counters) {
    return new HostedRun(
        member,
        counters,
        deployer,
        nats.link(),
        mailboxes
            .computeIfAbsent(
                counters, key -> new Mailboxes(vertx, member.name(), counters::countDrops))
            .beginRun(member.isRecorder()));
  }

  /** What was counted for it stays. */
  void retire(MemberCounters counters) {
    Mailboxes held = mailboxes.get(counters);
    if (held != null) {
      held.close();
    }
  }

  void forget(MemberCounters counters) {
    mailboxes.remove(counters);
  }

  Intake intake(MemberCounters counters) {
    Mailboxes held = mailboxes.get(counters);
    return held == null ? Intake.NONE : held.intake();
  }

  @Override
  public void close() {
    mailboxes.keySet().forEach(this::retire);
  }
}
