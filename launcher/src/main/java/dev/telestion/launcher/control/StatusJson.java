package dev.telestion.launcher.control;

import dev.telestion.archives.Archive;
import dev.telestion.bus.BusCounts;
import dev.telestion.bus.Traffic;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.supervisor.Problem;
import dev.telestion.launcher.supervisor.ReleaseStatus;
import dev.telestion.launcher.supervisor.StationStatus;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The status as users' scripts get it. A field that was released must stay. */
public final class StatusJson {
  private StatusJson() {}

  public static Map<String, Object> of(StationStatus status, BusCounts traffic, Redactor redactor) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("name", status.name());
    json.put("state", status.state().label());
    json.put("pid", ProcessHandle.current().pid());
    json.put("services", status.services().stream().map(service -> of(service, redactor)).toList());
    json.put("addresses", traffic.all().stream().map(StatusJson::of).toList());
    return json;
  }

  private static Map<String, @Nullable Object> of(Traffic address) {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("address", address.label);
    json.put("messages", address.messages.sum());
    json.put("unheard", address.unheard.sum());
    json.put("lastAt", text(address.lastAt()));
    return json;
  }

  private static @Nullable String text(@Nullable Instant time) {
    return time == null ? null : time.truncatedTo(ChronoUnit.MILLIS).toString();
  }

  private static Map<String, @Nullable Object> of(
      StationStatus.Service service, Redactor redactor) {
    Archive archive = service.member().archive();
    String lastError = service.counters().lastError();
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("name", service.member().name());
    json.put("state", service.state().label());
    json.put("restarts", service.counters().restarts());
    json.put("errors", service.counters().errors());
    json.put("identifier", service.member().identifier());
    json.put("version", service.member().version());
    json.put("sha256", archive == null ? null : archive.sha256());
    json.put("signer", archive == null ? null : archive.signer());
    ReleaseStatus release = service.release();
    json.put("release", release == null ? null : release.stage().label());
    String note = release == null ? null : release.fullNote();
    json.put("releaseNote", note == null ? null : redactor.redact(note));
    json.put("drops", service.counters().drops());
    json.put("since", text(service.since()));
    json.put("lastError", lastError == null ? null : redactor.redact(lastError));
    json.put("lastErrorAt", text(service.counters().lastErrorAt()));
    Problem problem = service.problem();
    json.put("problem", problem == null ? null : redactor.redact(problem.text()));
    json.put("problemKind", problem == null ? null : problem.kind().label());
    String outage = service.outage();
    json.put("outage", outage == null ? null : redactor.redact(outage));
    json.put("optional", service.member().optional());
    json.put("after", service.member().after());
    json.put("pid", service.pid());
    json.put("task", service.member().isTask());
    json.put("manual", service.member().isManual());
    json.put("stacks", service.member().stacks());
    return json;
  }
}
