package dev.telestion.launcher.http;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonToken;
import dev.telestion.bus.body.BodyFields;
import dev.telestion.bus.body.BodyText;
import dev.telestion.launcher.log.Redactor;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One address's latest message, and its numbers over the last ten minutes. For one thread. */
final class Plot {
  static final long WINDOW_MILLIS = TimeUnit.MINUTES.toMillis(10);

  private static final int MOST_FIELDS = 32;
  private static final int MOST_REASONS = 40;
  private static final int LONGEST_NAME = 100;
  private static final int LONGEST_SHOWN = 2000;
  private static final int LONGEST_VECTOR = 8;
  private static final long SAMPLING_SHOWN_MILLIS = 60_000;
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");
  private static final Pattern NO_NUMBER = Pattern.compile("(?i)[-+]?(nan|inf|infinity)|null");

  private record Omission(String name, String reason) {}

  private final String address;
  private final Redactor redactor;
  private final Rhythm rhythm = new Rhythm();
  private final Map<String, FieldHistory> fields = new LinkedHashMap<>();

  /** With the time at which each last happened. */
  private final Map<Omission, Long> omitted = new LinkedHashMap<>();

  private byte @Nullable [] latest;
  private long millis;
  private long sampledAt = Long.MIN_VALUE;
  private long overflowedAt = Long.MIN_VALUE;

  Plot(String address, Redactor redactor) {
    this.address = address;
    this.redactor = redactor;
  }

  int fieldCount() {
    return fields.size();
  }

  /**
   * The times are those of a clock which never steps.
   *
   * @param answered the time up to which a page may believe that it has all points
   */
  void absorb(PlotFeed.Batch batch, long answered, long now) {
    for (PlotFeed.Arrival arrival : batch.arrivals()) {
      millis = Math.max(arrival.millis(), answered + 1);
      latest = arrival.body();
      rhythm.heard(millis);
      read(arrival.body());
    }
    sampledAt = batch.isSample() ? now : sampledAt;
    fields.values().removeIf(field -> !field.settle(now - WINDOW_MILLIS));
    omitted.values().removeIf(time -> time < now - WINDOW_MILLIS);
  }

  Map<String, @Nullable Object> toJson(long now, long after, int pointsPerField) {
    List<Map<String, @Nullable Object>> series = new ArrayList<>();
    fields.forEach(
        (name, history) -> {
          series.add(history.toJson(now, Math.max(after, now - WINDOW_MILLIS), pointsPerField));
          series.get(series.size() - 1).put("field", redactor.redact(name));
        });
    Map<String, String> namesByReason = new LinkedHashMap<>();
    for (Omission omission : omitted.keySet()) {
      namesByReason.merge(
          omission.reason(),
          redactor.redact(omission.name()),
          (before, name) -> before + ", " + name);
    }
    List<String> notes = new ArrayList<>();
    namesByReason.forEach(
        (reason, names) -> notes.add("Not plotted: " + names + " (" + reason + ")."));
    if (overflowedAt > now - WINDOW_MILLIS) {
      notes.add("Further fields are not plotted either.");
    }
    if (sampledAt > now - SAMPLING_SHOWN_MILLIS) {
      notes.add("The messages come too fast, so the plot samples them and may miss a spike.");
    }
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("address", redactor.redact(address));
    json.put("latest", latest == null ? null : shown(latest));
    json.put("at", millis);
    json.put("silent", rhythm.isSilentAt(now));
    json.put("notes", notes);
    json.put("series", series);
    return json;
  }

  private String shown(byte[] bytes) {
    byte[] json = BodyFields.withoutEnd(bytes);
    String text = BodyText.of(json.length > 0 && json[0] == '{' ? json : bytes);
    String whole = text == null ? "hex " + HexFormat.of().formatHex(bytes) : redactor.redact(text);
    return whole.length() > LONGEST_SHOWN ? whole.substring(0, LONGEST_SHOWN) + "…" : whole;
  }

  private void read(byte[] body) {
    if (body.length > PlotFeed.LONGEST_BODY) {
      omit("messages", "they are over the limit of 64 KiB");
      return;
    }
    List<BodyFields.Field> parts = BodyFields.of(body);
    if (parts != null) {
      parts.forEach(this::read);
      return;
    }
    String text = requireNonNullElse(BodyText.of(BodyFields.withoutEnd(body)), "").strip();
    if (NUMBER.matcher(text).matches() || NO_NUMBER.matcher(text).matches()) {
      plot("value", text);
    } else if (text.startsWith("{'")) {
      omit(
          "messages",
          "they are no JSON, which needs double quotes. In Python, print json.dumps(values)");
    } else if (text.startsWith("{")) {
      omit("messages", "they are no valid JSON, or have a key twice");
    } else {
      omit(
          "messages",
          text.isEmpty()
              ? "they are binary or empty, and no JSON"
              : "they are neither a JSON object nor a number");
    }
  }

  private void read(BodyFields.Field field) {
    String text = field.text();
    if (field.token() == JsonToken.START_ARRAY) {
      String[] items =
          text.substring(1, text.length() - 1)
              .replace("\"NaN\"", "NaN")
              .replaceAll("\"(-?Infinity)\"", "$1")
              .split(",", -1);
      if (!Stream.of(items)
          .allMatch(item -> NUMBER.matcher(item).matches() || NO_NUMBER.matcher(item).matches())) {
        omit(field.name(), "an array that is not one of numbers");
      } else if (items.length > LONGEST_VECTOR) {
        omit(field.name(), "an array over the limit of " + LONGEST_VECTOR + " numbers");
      } else {
        for (int i = 0; i < items.length; i++) {
          plot(field.name() + "." + i, items[i]);
        }
      }
    } else if (field.token().isNumeric()) {
      plot(field.name(), text);
    } else if (field.token() == JsonToken.VALUE_NULL) {
      lapse(field.name(), "null");
    } else {
      // Vert.x writes a NaN as text.
      lapse(
          field.name(),
          field.token().isBoolean()
              ? "true or false"
              : NO_NUMBER.matcher(text).matches() ? text : "text");
    }
  }

  private void plot(String name, String digits) {
    boolean isNumber =
        Character.isDigit(digits.charAt(digits.length() - 1)) || digits.endsWith(".");
    double value = isNumber ? Double.parseDouble(digits) : Double.NaN;
    if (!Double.isFinite(value)) {
      lapse(name, isNumber ? "over the limit of 1e308" : digits);
    } else if (name.length() > LONGEST_NAME) {
      omit(name, "a name over the limit of " + LONGEST_NAME + " characters");
    } else if (fields.size() >= MOST_FIELDS && !fields.containsKey(name)) {
      omit(name, "over the limit of " + MOST_FIELDS + " fields");
    } else {
      fields.computeIfAbsent(name, this::begin).add(millis, value, digits);
    }
  }

  private FieldHistory begin(String name) {
    omitted.keySet().removeIf(omission -> (name + ".").startsWith(omission.name() + "."));
    return new FieldHistory();
  }

  /** It may stand in the place of an object or array, as for a lost GPS fix. */
  private void lapse(String name, String kind) {
    String prefix = name + ".";
    boolean isPlotted = false;
    for (Map.Entry<String, FieldHistory> field : fields.entrySet()) {
      if (field.getKey().equals(name) || field.getKey().startsWith(prefix)) {
        field.getValue().lapse(millis, kind);
        isPlotted = true;
      }
    }
    if (!isPlotted) {
      omit(name, kind);
    }
  }

  private void omit(String name, String reason) {
    Omission omission =
        new Omission(
            name.length() > LONGEST_NAME ? name.substring(0, LONGEST_NAME) + "…" : name, reason);
    if (omitted.size() < MOST_REASONS || omitted.containsKey(omission)) {
      omitted.put(omission, millis);
    } else {
      overflowedAt = millis;
    }
  }
}
