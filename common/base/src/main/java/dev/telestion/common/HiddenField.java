package dev.telestion.common;

import java.lang.reflect.Field;

/** A field that a library keeps to itself. {@code docs/architecture.md} lists each use. */
public record HiddenField(Field field) {
  public static HiddenField of(Class<?> owner, String name) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return new HiddenField(field);
    } catch (NoSuchFieldException e) {
      throw new LinkageError("Telestion was built for another version of " + owner.getName(), e);
    }
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public <T> T get(Object holder) {
    try {
      return (T) field.get(holder);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }

  public void set(Object holder, Object value) {
    try {
      field.set(holder, value);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }
}
