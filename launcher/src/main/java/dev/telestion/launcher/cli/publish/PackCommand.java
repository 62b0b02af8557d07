package dev.telestion.launcher.cli.publish;

import dev.telestion.archives.publish.Exclusions;
import dev.telestion.archives.publish.Packer;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.Quantities;
import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.resolver.lookup.DescriptorChecks;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Check a folder's descriptors and pack it into a reproducible zip.")
public final class PackCommand implements Runnable {

  private static final Logger LOG = LoggerFactory.getLogger(PackCommand.class);

  @Parameters(
      paramLabel = "DIR",
      description = "The folder with the descriptors, classes and lib/*.jar.")
  Path folder = Path.of("");

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FILE",
      description = "The zip file to write.")
  Path output = Path.of("");

  @Option(
      names = "--exclude",
      paramLabel = "GLOB",
      description = "Leave out what matches, such as .env, '*.rec' or data/. Repeatable.")
  List<String> excluded = new ArrayList<>();

  @Mixin Report report;

  public PackCommand(Invocation invocation) {
    this.report = new Report(invocation);
  }

  @Override
  public void run() {
    try {
      Packer packer = new Packer(folder, output, exclusions());
      packer.warnings().forEach(warning -> LOG.warn("{}", warning));
      DescriptorChecks checks = new DescriptorChecks(packer.entries());
      checks.findings().warnings().forEach(warning -> LOG.warn("{}", warning));
      if (!checks.findings().errors().isEmpty()) {
        throw new BadInputException(
            "Cannot pack " + folder + ":\n- " + String.join("\n- ", checks.findings().errors()));
      }
      packer.write();
      String sha256 = HashedFile.read(output).sha256();
      report.print(
          Report.object(
              "file",
              output,
              "sha256",
              sha256,
              "bytes",
              Files.size(output),
              "services",
              checks.services()),
          List.of(
              "Packed "
                  + output
                  + " ("
                  + Quantities.describeSize(Files.size(output))
                  + ")"
                  + (checks.services().isEmpty()
                      ? ""
                      : " with " + String.join(", ", checks.services())),
              "sha256 " + sha256,
              "Sign it with: telestion sign " + output + " --key SECRET"));
    } catch (IOException e) {
      String file = e instanceof FileSystemException named ? " (" + named.getFile() + ")" : "";
      throw new BadInputException(
          "Cannot pack " + folder + " into " + output + ": " + Failures.reason(e) + file + ".", e);
    }
  }

  private Exclusions exclusions() {
    try {
      return new Exclusions(excluded);
    } catch (IllegalArgumentException e) {
      throw new UsageException("--exclude: " + e.getMessage());
    }
  }
}
