package dev.telestion.launcher.cli.messages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.UsageException;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.JsonText;
import dev.telestion.config.TextDecoder;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.launcher.cli.control.ControlOptions;
import dev.telestion.launcher.log.PlainText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Publish a message to an event-bus address.")
public final class SendCommand implements Runnable {
  private static final int MOST_BYTES = 4 << 20;

  @Parameters(
      index = "0",
      paramLabel = "ADDRESS",
      description = "An event-bus address, such as tc.")
  String address = "";

  @Parameters(
      index = "1",
      paramLabel = "TEXT",
      arity = "0..1",
      description = "Its bytes in UTF-8 are sent, without a line end.")
  @Nullable String text;

  @Option(names = "--hex", paramLabel = "HEX", description = "Send these bytes.")
  @Nullable String hex;

  @Option(
      names = "--file",
      paramLabel = "FILE",
      description = "Send this file's bytes, up to 4 MiB. - is stdin.")
  @Nullable Path file;

  @Option(names = "--json", description = "Send the text or the file as a JSON body.")
  boolean json;

  @Option(names = "--request", description = "Send it to one consumer, and print the reply.")
  boolean request;

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "How long to wait for the reply. Default: 10s.")
  Duration timeout = Duration.ofSeconds(10);

  @Mixin ControlOptions control = new ControlOptions();
  private final Invocation invocation;

  public SendCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public void run() {
    byte[] bytes = bytes();
    Map<String, @Nullable Object> message =
        Report.object(
            "command",
            "send",
            "address",
            address,
            "request",
            request,
            "timeout",
            timeout.toMillis());
    if (json) {
      message.put(
          "json",
          JsonOutput.compact(
              JsonText.parse(TextDecoder.decode(bytes, "The message"), "The message")));
    } else {
      message.put("bytes", Base64.getEncoder().encodeToString(bytes));
    }
    Map<String, @Nullable Object> answer = control.launcher(invocation.environment()).ask(message);
    if (answer.get("warning") instanceof String warning) {
      System.err.println(PlainText.lines(warning, ""));
    } else if (request) {
      invocation.out().println(FeedPrinter.bodyOf(answer));
    }
  }

  private byte[] bytes() {
    if (Stream.of(text, hex, file).filter(Objects::nonNull).count() != 1) {
      throw new UsageException("Give one of TEXT, --hex and --file.");
    } else if (text != null) {
      return text.getBytes(UTF_8);
    } else if (hex != null) {
      String digits = hex.replaceAll("(?i)\\b0x|[\\s:,]", "");
      if (digits.length() % 2 != 0 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
        throw new UsageException(
            "--hex takes two hex digits for each byte, such as 1ACF or '1a cf'.");
      }
      return HexFormat.of().parseHex(digits);
    }
    try (InputStream in =
        String.valueOf(file).equals("-") ? System.in : Files.newInputStream(requireNonNull(file))) {
      byte[] bytes = in.readNBytes(MOST_BYTES + 1);
      if (bytes.length > MOST_BYTES) {
        throw new BadInputException(file + " is larger than 4 MiB, the limit for send.");
      }
      return bytes;
    } catch (IOException e) {
      throw new BadInputException("Cannot read " + file + ": " + Failures.reason(e) + ".", e);
    }
  }
}
