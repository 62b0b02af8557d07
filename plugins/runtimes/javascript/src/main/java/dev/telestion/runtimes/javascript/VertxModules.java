package dev.telestion.runtimes.javascript;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The modules of Vert.x 3's JavaScript, such as {@code vertx-web-js/router}, as Java classes. */
final class VertxModules {
  private static final Pattern ID = Pattern.compile("vertx(-[a-z-]+)?-js/([a-z_0-9]+)(\\.js)?");
  private static final List<String> PACKAGES =
      List.of(
          "",
          ".buffer",
          ".http",
          ".net",
          ".eventbus",
          ".parsetools",
          ".streams",
          ".handler",
          ".handler.sockjs",
          ".sstore",
          ".codec");

  private VertxModules() {}

  static boolean isOne(String id) {
    return ID.matcher(id).matches();
  }

  static Optional<Class<?>> find(String id, ClassLoader loader) {
    Matcher parts = ID.matcher(id);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String name =
        Pattern.compile("(?:^|_)(.)")
            .matcher(parts.group(2))
            .replaceAll(start -> start.group(1).toUpperCase(Locale.ROOT))
            .replace("SockJs", "SockJS");
    String module = requireNonNullElse(parts.group(1), "-core");
    for (String base :
        List.of("io.vertx." + module.replace("-", ""), "io.vertx.ext" + module.replace('-', '.'))) {
      for (String inner : PACKAGES) {
        try {
          return Optional.of(loader.loadClass(base + inner + "." + name));
        } catch (ClassNotFoundException e) {
          // It may be in the next package.
        }
      }
    }
    return Optional.empty();
  }
}
