package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Types the commands of the manual's first page into a shell. */
class TutorialIT extends HttpLab {
  private static final Pattern BLOCK = Pattern.compile("(?s)```(sh|json)\n(.*?)```");

  private Path folder;
  private Launch station;

  @Test
  void theTutorialEndsWithAPlotAndASpreadsheetOfDecodedValues() throws IOException {
    folder = Files.createDirectory(dir.resolve("my work"));
    // Neither the tests' Maven nor their launchers may reach beyond this machine's own files.
    write(
            "bin/mvn",
            "#!/bin/sh\nPATH=${PATH#*:} exec mvn -B -o -Daether.offline.protocols=file -s '%s' \"$@\"\n"
                .formatted(mavenSettings()))
        .toFile()
        .setExecutable(true);
    env.put("PATH", dir.resolve("bin") + ":" + command.getParent() + ":" + env.get("PATH"));
    env.put("TELESTION_NO_NATS", "true");

    Matcher block = BLOCK.matcher(Files.readString(Path.of("../docs/getting-started.md")));
    while (block.find()) {
      if (block.group(1).equals("json")) {
        Files.writeString(folder.resolve("station.json"), block.group(2));
      } else {
        block.group(2).lines().forEach(this::type);
      }
    }

    List<String> rows = Files.readAllLines(folder.resolve("flight.csv"));
    assertThat(rows.get(0)).isEqualTo("time,address,phase,altitudeKm,mach");
    assertThat(rows.subList(1, rows.size()))
        .hasSizeGreaterThan(2)
        .allMatch(row -> row.matches("20.*Z,values,[a-z]+,[\\d.]+,[\\d.]+"));
    assertThat(Files.size(folder.resolve("target/decoder.zip")))
        .as("it bundles no library")
        .isLessThan(20_000);
  }

  private void type(String line) {
    if (line.startsWith("cd ")) {
      folder = folder.resolve(line.substring(3));
      return;
    }
    if (line.startsWith("telestion run") && station != null) {
      station.stop();
    }
    Launch launch =
        spawn("sh", "-c", "cd \"$0\" && exec " + line.replace("--http 8080", "--http 0"), folder);
    if (line.contains("--http")) {
      station = launch.says("[radio] Started");
      base = URI.create(launch.stderr().replaceFirst("(?s).*page is at (\\S+).*", "$1"));
      launch.until("the plot", () -> get("/page/plots").body().contains("\"altitudeKm\""));
    } else if (line.startsWith("telestion run")) {
      station = launch.says(line.contains("hello") ? "Hello, Kiruna!" : "[radio] Started");
    } else if (line.startsWith("mvn")) {
      assertThat(launch.succeeds().stdout()).contains("Tests run: 1, Failures: 0, Errors: 0");
    } else {
      launch.succeeds();
    }
  }

  /** An empty local repository, and this build's in place of the central one. */
  private Path mavenSettings() {
    env.put("MAVEN_OPTS", "-XX:+UseSerialGC -XX:TieredStopAtLevel=1");
    return write(
        "settings.xml",
        """
        <settings>
          <localRepository>%s</localRepository>
          <mirrors><mirror><id>build</id><mirrorOf>*,!telestion</mirrorOf><url>%s</url></mirror></mirrors>
        </settings>
        """
            .formatted(
                dir.resolve("m2"), Path.of(System.getProperty("telestion.libraries")).toUri()));
  }
}
