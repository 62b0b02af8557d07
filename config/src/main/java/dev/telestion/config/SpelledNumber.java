package dev.telestion.config;

import org.jspecify.annotations.Nullable;

/**
 * What looks like a number in a format where text needs no quotes. It may be a telephone number or
 * a password, so its text form is the spelling in the file.
 */
public final class SpelledNumber extends Number {
  private static final long serialVersionUID = 1;

  private final Number value;
  private final String text;

  private SpelledNumber(Number value, String text) {
    this.value = value;
    this.text = text;
  }

  /** Such a number, or the text itself if it spells none. */
  public static Object orText(String text) {
    return JsonValues.readAs("number", text)
        .<Object>map(value -> new SpelledNumber((Number) value, text))
        .orElse(text);
  }

  /** The plain number in its place. Any other value stays as it is. */
  public static @Nullable Object plain(@Nullable Object value) {
    return value instanceof SpelledNumber spelled ? spelled.value : value;
  }

  @Override
  public int intValue() {
    return value.intValue();
  }

  @Override
  public long longValue() {
    return value.longValue();
  }

  @Override
  public float floatValue() {
    return value.floatValue();
  }

  @Override
  public double doubleValue() {
    return value.doubleValue();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SpelledNumber spelled && text.equals(spelled.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
