package dev.telestion.launcher.cli.messages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.launcher.control.ControlClient;
import dev.telestion.launcher.log.PlainText;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Prints what a launcher streams, until that ends or nobody reads on. */
final class FeedPrinter {
  private FeedPrinter() {}

  static void print(
      ControlClient launcher,
      Map<String, ?> request,
      String items,
      Function<Map<String, @Nullable Object>, String> render) {
    PrintStream out =
        new PrintStream(
            new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 64 << 10),
            false,
            UTF_8);
    try {
      launcher.follow(
          request,
          answer -> {
            if (answer.containsKey("lost")) {
              out.flush();
              System.err.println(
                  "Lost "
                      + answer.get("lost")
                      + " "
                      + items
                      + " here, which came faster than they were read. The station has lost none.");
            } else {
              out.print(render.apply(answer));
            }
          },
          () -> !out.checkError());
    } finally {
      out.flush();
    }
  }

  /** A message's text on one line, or its bytes in hex. */
  static String bodyOf(Map<String, @Nullable Object> message) {
    return message.get("text") instanceof String text
        ? PlainText.line(text.replaceFirst("\r?\n\\z", ""))
        : String.valueOf(message.get("hex"));
  }
}
