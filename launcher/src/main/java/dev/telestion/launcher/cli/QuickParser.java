package dev.telestion.launcher.cli;

import dev.telestion.common.Quantities;
import dev.telestion.launcher.cli.common.KnownOption;
import dev.telestion.launcher.http.ListenAddress;
import dev.telestion.launcher.log.LogFormat;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Fills in a command from picocli's annotations without picocli, whose Java 5 bytecode no class
 * archive can prepare and which would take a third of a start. It takes only arguments that are
 * plainly right, and leaves help and every mistake to picocli.
 */
final class QuickParser {
  private record Target(Object holder, Field field) {}

  private final Map<String, Target> options = new HashMap<>();
  private final List<Target> parameters = new ArrayList<>();
  private final List<KnownOption> known = new ArrayList<>();

  QuickParser(Object... holders) throws IllegalAccessException {
    for (Object holder : holders) {
      scan(holder);
    }
  }

  List<KnownOption> knownOptions() {
    return known;
  }

  /** If this returns false, the holders are half filled and of no use. */
  boolean parse(List<String> arguments) throws IllegalAccessException {
    int position = 0;
    for (int i = 0; i < arguments.size(); i++) {
      String argument = arguments.get(i);
      int equals = argument.indexOf('=');
      Target target = options.get(equals < 0 ? argument : argument.substring(0, equals));
      String value;
      if (!argument.startsWith("-") && position < parameters.size()) {
        target = parameters.get(position++);
        value = argument;
      } else if (target == null) {
        return false;
      } else if (target.field().getType() == boolean.class) {
        // picocli has rules of its own for a flag with a value, and for one that is repeated.
        if (equals >= 0 || target.field().getBoolean(target.holder())) {
          return false;
        }
        target.field().setBoolean(target.holder(), true);
        continue;
      } else {
        value =
            equals >= 0
                ? argument.substring(equals + 1)
                : ++i < arguments.size() ? arguments.get(i) : "";
      }
      if (value.isEmpty() || value.startsWith("-") || !set(target, value)) {
        return false;
      }
    }
    return position == parameters.size()
        || parameters.get(position).field().getAnnotation(Parameters.class).arity().startsWith("0");
  }

  private void scan(Object holder) throws IllegalAccessException {
    for (Field field : holder.getClass().getDeclaredFields()) {
      field.setAccessible(true);
      Option option = field.getAnnotation(Option.class);
      if (option != null) {
        List<String> spellings = List.of(option.names());
        known.add(
            KnownOption.of(
                spellings, field.getType() != boolean.class, field.getType() == List.class));
        for (String spelling :
            option.usageHelp() || option.versionHelp() ? List.<String>of() : spellings) {
          options.put(spelling, new Target(holder, field));
        }
      } else if (field.isAnnotationPresent(Mixin.class)) {
        scan(field.get(holder));
      } else if (field.isAnnotationPresent(Parameters.class)) {
        parameters.add(new Target(holder, field));
      }
    }
  }

  private static boolean set(Target target, String text) throws IllegalAccessException {
    Field field = target.field();
    try {
      if (field.get(target.holder()) instanceof List<?> earlier) {
        List<Object> values = new ArrayList<>(earlier);
        values.add(
            convert(
                ((ParameterizedType) field.getGenericType()).getActualTypeArguments()[0], text));
        field.set(target.holder(), values);
      } else {
        field.set(target.holder(), convert(field.getType(), text));
      }
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private static Object convert(Type type, String text) {
    if (type.equals(Path.class)) {
      return Path.of(text);
    } else if (type.equals(Duration.class)) {
      return Quantities.duration(text);
    } else if (type.equals(Integer.class)) {
      return Integer.valueOf(text);
    } else if (type.equals(LogFormat.class)) {
      return LogFormat.valueOf(text.toUpperCase(Locale.ROOT));
    } else if (type.equals(ListenAddress.class)) {
      return ListenAddress.parse(text);
    } else if (type.equals(String.class)) {
      return text;
    }
    throw new IllegalArgumentException("only picocli reads a " + type);
  }
}
