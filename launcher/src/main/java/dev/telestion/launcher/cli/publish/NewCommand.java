package dev.telestion.launcher.cli.publish;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import dev.telestion.launcher.process.ThisProcess;
import dev.telestion.launcher.scaffold.Project;
import dev.telestion.launcher.scaffold.Scaffold;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Write a new project: a Java service with a test, or a station with a Python decoder.")
public final class NewCommand implements Runnable {
  @Parameters(paramLabel = "NAME", description = "The service's name, and the folder to make.")
  Path folder = Path.of("");

  @Option(
      names = "--package",
      paramLabel = "PACKAGE",
      description = "The Java package and Maven group. Default: org.example.")
  String javaPackage = "org.example";

  @Option(names = "--template", paramLabel = "KIND", description = "java or python. Default: java.")
  Scaffold.Template template = Scaffold.Template.JAVA;

  @Mixin Report report;

  public NewCommand(Invocation invocation) {
    report = new Report(invocation);
  }

  @Override
  public void run() {
    Project project;
    try {
      Path name = folder.toAbsolutePath().normalize().getFileName();
      project = new Project(name == null ? "" : name.toString(), javaPackage);
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
    new Scaffold(template, project, ThisProcess.installation(), ThisProcess.version())
        .writeTo(folder);
    if (template == Scaffold.Template.PYTHON) {
      report.print(
          Report.object("name", project.name(), "folder", folder),
          List.of(
              "Wrote the station " + folder + ". In that folder:",
              "  telestion run station.json --dev --http 8080"));
      return;
    }
    report.print(
        Report.object(
            "name", project.name(), "folder", folder, "archive", folder.resolve(project.archive())),
        List.of(
            "Wrote the project " + folder + ". In that folder:",
            "  mvn package",
            "  telestion run " + project.archive() + " --dev"));
  }
}
