package dev.telestion.launcher.log;

import dev.telestion.common.ServiceFailure;
import dev.telestion.common.StartException;
import dev.telestion.common.UserFacingException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.StringJoiner;

/** Stack traces for those who wrote the service. */
final class Traces {
  private static final int MOST_CAUSES = 10;
  private static final int MOST_FRAMES = 30;
  private static final List<String> MACHINERY =
      List.of(
          "dev.telestion.launcher.",
          "dev.telestion.archives.",
          "dev.telestion.resolver.",
          "dev.telestion.deploy.",
          "dev.telestion.common.",
          "dev.telestion.bus.",
          "dev.telestion.config.",
          "dev.telestion.api.",
          "io.vertx.core.",
          "io.netty.",
          "picocli.",
          "java.",
          "jdk.",
          "sun.");

  private Traces() {}

  static String whole(Throwable failure) {
    StringWriter text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString().stripTrailing();
  }

  /** The causes and frames that are a service's own, leaving out what the message has said. */
  static String ownFrames(Throwable failure, String message) {
    StringJoiner lines = new StringJoiner("\n");
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < MOST_CAUSES; depth++, cause = cause.getCause()) {
      List<StackTraceElement> frames =
          List.of(cause.getStackTrace()).stream().filter(Traces::isOwn).limit(MOST_FRAMES).toList();
      if (cause instanceof StartException || cause instanceof ServiceFailure) {
        continue;
      } else if (cause instanceof UserFacingException) {
        // No service's code lies behind the other kinds, only the launcher's libraries.
        break;
      }
      if (!message.contains(cause.getMessage() == null ? cause.toString() : cause.getMessage())) {
        lines.add((depth == 0 ? "" : "Caused by: ") + cause);
      }
      frames.forEach(frame -> lines.add("\tat " + frame));
    }
    return lines.toString();
  }

  private static boolean isOwn(StackTraceElement frame) {
    return MACHINERY.stream().noneMatch(frame.getClassName()::startsWith);
  }
}
