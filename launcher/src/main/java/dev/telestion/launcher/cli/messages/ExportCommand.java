package dev.telestion.launcher.cli.messages;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.Failures;
import dev.telestion.common.Folders;
import dev.telestion.common.ServiceFailure;
import dev.telestion.common.Terminal;
import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.launcher.messages.Export;
import dev.telestion.launcher.messages.Times;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Write recordings as CSV, JSON lines or raw bytes.")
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

  @Override
  public void run() {
    Export export =
        new Export(
            source,
            chosenFormat(),
            Set.copyOf(addresses),
            from == null ? Long.MIN_VALUE : OptionValues.read("--from", from, Times::parse),
            to == null ? Long.MAX_VALUE : OptionValues.read("--to", to, Times::parse));
    if (export.from() >= export.to()) {
      throw new UsageException("--from must lie before --to.");
    } else if (output == null
        && export.format() == Export.Format.RAW
        && Terminal.STDOUT.isTerminal()) {
      throw new UsageException("Raw bytes could steer the terminal. Add -o FILE, or use a pipe.");
    }
    try {
      long count =
          output == null
              ? write(export, new FileOutputStream(FileDescriptor.out))
              : writeFile(export, output);
      if (output != null || count == 0) {
        System.err.println(
            PlainText.line(
                count == 0
                    ? "No message was found."
                    : "Wrote "
                        + count
                        + (count == 1 ? " message to " : " messages to ")
                        + output
                        + "."));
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

  private long writeFile(Export export, Path file) throws IOException {
    if (file.toString().endsWith(".rec")
        || (Files.exists(file) && Files.exists(source) && Files.isSameFile(file, source))) {
      throw new UsageException(
          "-o " + file + " would take the place of a recording. Choose another name.");
    } else if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
        && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      return write(export, Files.newOutputStream(file));
    }
    Path draft = Folders.draftOf(file);
    draft.toFile().deleteOnExit();
    long count = write(export, Files.newOutputStream(draft));
    Folders.promote(draft, file);
    return count;
  }

  private static long write(Export export, OutputStream target) throws IOException {
    try (OutputStream out = new BufferedOutputStream(target, 64 << 10)) {
      return export.writeTo(out);
    }
  }
}
