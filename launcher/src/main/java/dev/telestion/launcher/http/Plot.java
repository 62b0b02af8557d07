package dev.telestion.launcher.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonToken;
import dev.telestion.bus.BusTap;
import dev.telestion.bus.Payload;
import dev.telestion.config.JsonValues;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.messages.BodyFields;
import dev.telestion.launcher.messages.BodyText;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One address's latest message, and its numbers over the last ten minutes. */
final class Plot implements AutoCloseable {
  static final int SAMPLE_MILLIS = 100;
  static final long WINDOW_MILLIS = TimeUnit.MINUTES.toMillis(10);
  private static final int MOST_FIELDS = 32;
  private static final int LONGEST_NAME = 100;
  private static final int LONGEST_PARSED = 64 << 10;
  private static final int LONGEST_SHOWN = 2000;
  private static final int LONGEST_VECTOR = 8;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Sample(long millis, List<String> fields, double[] values) {}

  private final String address;
  private final Redactor redactor;
  private final AtomicReference<@Nullable Object> unseen = new AtomicReference<>();
  private final BusTap tap;

  // Confined to the server's event loop.
  private final Deque<Sample> samples = new ArrayDeque<>();
  private byte @Nullable [] latest;
  private long latestMillis;

  Plot(Vertx services, String address, Redactor redactor) {
    this.address = address;
    this.redactor = redactor;
    // A sender may go on to change its JSON. Nothing else is done on its thread.
    this.tap =
        BusTap.open(
            services,
            address,
            body ->
                unseen.set(
                    body instanceof JsonObject object
                        ? new JsonObject(new LinkedHashMap<>(object.getMap()))
                        : body));
  }

  /** Takes the latest message, if it is new. The time is that of a clock which never steps. */
  void sample(long millis) {
    while (!samples.isEmpty() && samples.getFirst().millis() < millis - WINDOW_MILLIS) {
      samples.removeFirst();
    }
    Object body = unseen.getAndSet(null);
    if (body == null) {
      return;
    }
    byte[] bytes;
    try {
      Buffer whole = Payload.bytesOf(body);
      bytes = whole.getBytes(0, Math.min(whole.length(), LONGEST_PARSED));
    } catch (RuntimeException e) {
      bytes = ("(a " + body.getClass().getName() + ")").getBytes(UTF_8);
    }
    latest = bytes;
    latestMillis = millis;
    Map<String, Double> numbers = numbersOf(bytes);
    List<String> fields = List.copyOf(numbers.keySet());
    if (!fields.isEmpty()) {
      samples.add(
          new Sample(
              millis,
              !samples.isEmpty() && samples.getLast().fields().equals(fields)
                  ? samples.getLast().fields()
                  : fields,
              numbers.values().stream().mapToDouble(Double::doubleValue).toArray()));
    }
  }

  /** For each field, times and values in turn. */
  Map<String, @Nullable Object> toJson(long after) {
    Map<String, List<Number>> series = new LinkedHashMap<>();
    for (Sample sample : samples) {
      for (int i = 0; sample.millis() > after && i < sample.values().length; i++) {
        String field = sample.fields().get(i);
        if (series.size() < MOST_FIELDS || series.containsKey(field)) {
          Collections.addAll(
              series.computeIfAbsent(field, key -> new ArrayList<>()),
              sample.millis(),
              sample.values()[i]);
        }
      }
    }
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("address", redactor.redact(address));
    json.put("latest", latest == null ? null : shown(latest));
    json.put("at", latestMillis);
    json.put(
        "series",
        series.entrySet().stream()
            .map(
                entry ->
                    Map.of("field", redactor.redact(entry.getKey()), "points", entry.getValue()))
            .toList());
    return json;
  }

  @Override
  public void close() {
    tap.close();
  }

  private String shown(byte[] bytes) {
    String text = BodyText.of(bytes);
    String whole = text == null ? "hex " + HexFormat.of().formatHex(bytes) : redactor.redact(text);
    return whole.length() > LONGEST_SHOWN ? whole.substring(0, LONGEST_SHOWN) + "…" : whole;
  }

  private static Map<String, Double> numbersOf(byte[] bytes) {
    Map<String, Double> numbers = new LinkedHashMap<>();
    List<BodyFields.Field> fields = BodyFields.of(bytes);
    if (fields == null) {
      put(numbers, "value", new String(bytes, UTF_8));
    }
    for (BodyFields.Field field : requireNonNullElse(fields, List.<BodyFields.Field>of())) {
      if (field.token().isNumeric()) {
        put(numbers, field.name(), field.text());
      } else if (field.token() == JsonToken.START_ARRAY
          && field.text().matches("\\[[-+.,\\deE]*]")) {
        String[] items = field.text().substring(1, field.text().length() - 1).split(",", -1);
        for (int i = 0; i < items.length && items.length <= LONGEST_VECTOR; i++) {
          put(numbers, field.name() + "." + i, items[i]);
        }
      }
    }
    return numbers;
  }

  private static void put(Map<String, Double> numbers, String name, String text) {
    if (numbers.size() < MOST_FIELDS
        && name.length() <= LONGEST_NAME
        && JsonValues.readAs("number", text).orElse(null) instanceof Number number
        && Double.isFinite(number.doubleValue())) {
      numbers.put(name, number.doubleValue());
    }
  }
}
