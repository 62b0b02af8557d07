package dev.telestion.launcher.cli.launch;

import dev.telestion.launcher.cli.common.HelpHeading;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

@HelpHeading(HelpHeading.CONFIGURATION)
final class ServicePathOption {
  @Option(
      names = {"--service-path", "-cp", "--classpath"},
      paramLabel = "PATH",
      description =
          "Folders and jars with descriptors and classes, separated by ':'. Repeatable. Default: the working folder.")
  List<String> servicePath = new ArrayList<>();

  List<String> entries() {
    List<String> entries = new ArrayList<>();
    for (String path : servicePath.isEmpty() ? List.of(".") : servicePath) {
      for (String entry : path.split(":", -1)) {
        entries.add(entry.isEmpty() ? "." : entry);
      }
    }
    return entries;
  }
}
