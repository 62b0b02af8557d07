package dev.telestion.launcher.cli.messages;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.bus.body.Times;
import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Terminal;
import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.launcher.messages.Excerpt;
import dev.telestion.launcher.messages.Export;
import dev.telestion.launcher.messages.Passes;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Write recordings as CSV, JSON lines or raw bytes, or list their passes.")
public final class ExportCommand implements Runnable {
  @Parameters(paramLabel = "FILE|DIR", description = "A recording, or a folder of them.")
  Path source = Path.of("");

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "csv, jsonl or raw. Default: what the output's name ends with, else csv.")
  Export.@Nullable Format format;

  @Option(
      names = "--address",
      paramLabel = "ADDRESS",
      description = "Only this address's messages. Repeatable.")
  List<String> addresses = new ArrayList<>();

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description =
          "Only from this time on, such as 2026-05-04T09:30:00. UTC, unless it has an offset.")
  @Nullable String from;

  @Option(names = "--to", paramLabel = "TIME", description = "Only before this time.")
  @Nullable String to;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Where to write. Default: stdout.")
  @Nullable Path output;

  @Option(names = "--excel", description = "CSV that a spreadsheet opens with a double click.")
  boolean excel;

  @Option(names = "--summary", description = "List the passes, and not their messages.")
  boolean summary;

  @Option(
      names = "--gap",
      paramLabel = "DURATION",
      description = "The silence that ends a pass. Default: 5m.")
  Duration gap = Duration.ofMinutes(5);

  @Option(names = "--json", description = "The summary as JSON.")
  boolean json;

  /** Returns the number of things that it has written. */
  private interface Output {
    long writeTo(OutputStream out) throws IOException;
  }

  @Override
  public void run() {
    long first = from == null ? Long.MIN_VALUE : OptionValues.read("--from", from, Times::parse);
    long end = to == null ? Long.MAX_VALUE : OptionValues.read("--to", to, Times::parse);
    if (first >= end) {
      throw new UsageException("--from must lie before --to.");
    }
    Excerpt excerpt = new Excerpt(source, Set.copyOf(addresses), first, end);
    Output content = summary ? passes(excerpt)::writeTo : export(excerpt)::writeTo;
    try {
      long count =
          output == null
              ? write(content, new FileOutputStream(FileDescriptor.out))
              : writeFile(content, output);
      if (count == 0) {
        System.err.println(PlainText.line("No message was found. " + excerpt.describeRecorded()));
      } else if (output != null) {
        String things =
            summary ? (count == 1 ? "pass" : "passes") : count == 1 ? "message" : "messages";
        System.err.println(PlainText.line("Wrote " + count + " " + things + " to " + output + "."));
      }
    } catch (IOException e) {
      // A reader such as head has had enough.
      if (!"Broken pipe".equals(e.getMessage())) {
        throw new ServiceFailure(
            "Cannot write "
                + requireNonNullElse(output, "the output")
                + ": "
                + Failures.reason(e)
                + ".");
      }
    }
  }

  private Passes passes(Excerpt excerpt) {
    if (gap.isZero()) {
      throw new UsageException("--gap must be longer than 0.");
    } else if (excel) {
      throw new UsageException("--summary is a list or JSON, and does not go with --excel.");
    }
    return new Passes(excerpt, gap, json);
  }

  private Export export(Excerpt excerpt) {
    Export.Format chosen = chosenFormat();
    if (excel && chosen != Export.Format.CSV) {
      throw new UsageException("--excel writes CSV, and goes with no other format.");
    } else if (output == null && chosen == Export.Format.RAW && Terminal.STDOUT.isTerminal()) {
      throw new UsageException("Raw bytes could steer the terminal. Add -o FILE, or use a pipe.");
    } else if (json && chosen != Export.Format.JSONL) {
      // It may come from TELESTION_JSON, which is meant for other commands, so it is no error.
      System.err.println(
          "--json goes with --summary. For the messages as JSON, use --format jsonl.");
    }
    return new Export(excerpt, chosen, excel);
  }

  private Export.Format chosenFormat() {
    String name = String.valueOf(output);
    return format != null
        ? format
        : name.endsWith(".jsonl")
            ? Export.Format.JSONL
            : name.endsWith(".raw") || name.endsWith(".bin")
                ? Export.Format.RAW
                : Export.Format.CSV;
  }

  private long writeFile(Output content, Path file) throws IOException {
    if (file.toString().endsWith(".rec")
        || (Files.exists(file) && Files.exists(source) && Files.isSameFile(file, source))) {
      throw new UsageException(
          "-o " + file + " would take the place of a recording. Choose another name.");
    } else if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
        && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      return write(content, Files.newOutputStream(file));
    }
    Path draft = Folders.draftOf(file);
    draft.toFile().deleteOnExit();
    long count = write(content, Files.newOutputStream(draft));
    Folders.promote(draft, file);
    return count;
  }

  private static long write(Output content, OutputStream target) throws IOException {
    try (OutputStream out = new BufferedOutputStream(target, 64 << 10)) {
      return content.writeTo(out);
    }
  }
}
