package dev.telestion.deploy.program;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A small process that ends a child's descendants and removes its config file. It acts when the
 * pipe from the launcher closes, so it does its job after {@code kill -9} too.
 */
final class Reaper implements AutoCloseable {
  // A descendant that has left the process group is known by a variable that it inherited.
  private static final String SCRIPT =
      """
      trap '' INT TERM HUP
      read -r group
      read -r _
      if [ -n "$group" ] && kill -s "$SIGNAL" -- "-$group"; then
        tries=40
        while [ $tries -gt 0 ] && kill -s 0 -- "-$group"; do sleep 0.05; tries=$((tries - 1)); done
        kill -s KILL -- "-$group"
      fi
      for pid in $(grep -lszFx "$MARK" /proc/[0-9]*/environ | cut -d/ -f3); do
        kill -s KILL "$pid"
      done
      rm -rf -- "$FOLDER"
      """;

  private final Path folder;
  private final String mark;
  private final Process process;

  private Reaper(Path folder, String mark, Process process) {
    this.folder = folder;
    this.mark = mark;
    this.process = process;
  }

  /** The script is in a variable, so that the command line shows only whose reaper this is. */
  static Reaper start(String member, Path folder, String mark, String signal) throws IOException {

    ProcessBuilder builder =
        new ProcessBuilder(
                inOwnSession(
                    List.of("/bin/sh", "-c", "eval \"$SCRIPT\"", "telestion-reaper", member)))
            .directory(new File("/"))
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().clear();
    builder
        .environment()
        .putAll(
            Map.of(
                "PATH",
                "/usr/bin:/bin",
                "SCRIPT",
                SCRIPT,
                "FOLDER",
                folder.toString(),
                "MARK",
                mark,
                "SIGNAL",
                signal));
    try {
      return new Reaper(folder, mark, builder.start());
    } catch (IOException e) {
      Files.delete(folder);
      throw e;
    }
  }

  /**
   * The command under {@code setsid}, which replaces itself with it. In a session of its own, a
   * program is not hit out of order by Ctrl-C, and its descendants form a group.
   */
  static List<String> inOwnSession(List<String> command) {
    List<String> wrapped = new ArrayList<>(command);
    for (String setsid : List.of("/usr/bin/setsid", "/bin/setsid")) {
      if (Files.isExecutable(Path.of(setsid))) {
        wrapped.add(0, setsid);
        break;
      }
    }
    return wrapped;
  }

  /** In a folder that only this user can enter. */
  Path folder() {
    return folder;
  }

  /** The variable, with its value, by which the child's descendants are known. */
  String mark() {
    return mark;
  }

  void watch(Process child) throws IOException {
    process.getOutputStream().write((child.pid() + "\n").getBytes(US_ASCII));
    process.getOutputStream().flush();
  }

  /** Waits until it has done its job. */
  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    var unused = process.onExit().join();
  }
}
