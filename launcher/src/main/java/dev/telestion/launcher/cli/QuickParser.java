package dev.telestion.launcher.cli;

import static java.util.Map.entry;

import dev.telestion.common.Quantities;
import dev.telestion.launcher.cli.common.KnownOption;
import dev.telestion.launcher.http.ListenAddress;
import dev.telestion.launcher.log.LogFormat;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Fills in a command without picocli, whose Java 5 bytecode no class archive can prepare and which
 * would take a third of a start. It takes only arguments that are plainly right, and leaves help
 * and every mistake to picocli.
 *
 * <p>Reading annotations would take another tenth, so it goes by the fields that are not private:
 * {@code cacheDir} is {@code --cache-dir}. A test holds it to the annotations.
 */
final class QuickParser {
  private static final String REQUIRED_PARAMETER = "identifier";
  private static final String OPTIONAL_PARAMETER = "serviceToShow";
  private static final List<String> LEFT_TO_PICOCLI = List.of("help", "version");

  /** The spellings that do not follow from the field's name. */
  private static final Map<String, List<String>> SPELLINGS =
      Map.ofEntries(
          entry("help", List.of("-h", "--help")),
          entry("version", List.of("-V", "--version")),
          entry("serviceName", List.of("--SERVICE_NAME")),
          entry("servicePath", List.of("--service-path", "-cp", "--classpath")));

  /** The stock launcher's options, which also take one dash. */
  private static final List<String> STOCK =
      List.of("conf", "instances", "worker", "options", "cluster", "clusterHost", "clusterPort");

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
        || parameters.get(position).field().getName().equals(OPTIONAL_PARAMETER);
  }

  private void scan(Object holder) throws IllegalAccessException {
    for (Field field : holder.getClass().getDeclaredFields()) {
      if ((field.getModifiers() & (Modifier.PRIVATE | Modifier.STATIC)) != 0) {
        continue;
      }
      field.setAccessible(true);
      String name = field.getName();
      if (field.getType().getName().startsWith(QuickParser.class.getPackageName())) {
        scan(field.get(holder));
      } else if (name.equals(REQUIRED_PARAMETER) || name.equals(OPTIONAL_PARAMETER)) {
        parameters.add(new Target(holder, field));
      } else {
        List<String> spellings = spellingsOf(name);
        known.add(
            KnownOption.of(
                spellings, field.getType() != boolean.class, field.getType() == List.class));
        for (String spelling : LEFT_TO_PICOCLI.contains(name) ? List.<String>of() : spellings) {
          options.put(spelling, new Target(holder, field));
        }
      }
    }
  }

  private static List<String> spellingsOf(String field) {
    StringBuilder dashed = new StringBuilder("-");
    for (int i = 0; i < field.length(); i++) {
      char letter = field.charAt(i);
      dashed.append(Character.isUpperCase(letter) ? "-" : "").append(Character.toLowerCase(letter));
    }
    return SPELLINGS.getOrDefault(
        field,
        STOCK.contains(field) ? List.of("-" + dashed, dashed.toString()) : List.of("-" + dashed));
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
