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
      if [ -n "$group" ] && kill -s TERM -- "-$group"; then
        tries=40
        while [ $tries -gt 0 ] && kill -s 0 -- "-$group"; do sleep 0.05; tries=$((tries - 1)); done
        kill -s KILL -- "-$group"
      fi
      for pid in $(grep -lszFx "$2" /proc/[0-9]*/environ | cut -d/ -f3); do
        kill -s KILL "$pid"
      done
      rm -rf -- "$1"
      """;

  private final Path folder;
  private final String mark;
  private final Process process;

  private Reaper(Path folder, String mark, Process process) {
    this.folder = folder;
    this.mark = mark;
    this.process = process;
  }

  static Reaper start(Map<String, String> environment, String variable, String file)
      throws IOException {
    Path folder = Files.createTempDirectory(privatePlace(environment), "telestion-exec-");
    String mark = variable + "=" + folder.resolve(file);
    ProcessBuilder builder =
        new ProcessBuilder(
                inOwnSession(
                    List.of("/bin/sh", "-c", SCRIPT, "telestion-reaper", folder.toString(), mark)))
            .directory(new File("/"))
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().clear();
    builder.environment().put("PATH", "/usr/bin:/bin");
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

  // These folders live in memory, so secrets do not reach a disk.
  private static Path privatePlace(Map<String, String> environment) {
    for (String variable : List.of("RUNTIME_DIRECTORY", "XDG_RUNTIME_DIR")) {
      String folder = environment.getOrDefault(variable, "");
      // A socket in there must stay within the 108 bytes that its address has room for.
      if (folder.startsWith("/") && folder.length() < 60 && Files.isWritable(Path.of(folder))) {
        return Path.of(folder);
      }
    }
    return Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();
  }
}
