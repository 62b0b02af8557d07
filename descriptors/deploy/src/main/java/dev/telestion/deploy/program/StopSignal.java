package dev.telestion.deploy.program;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The signal that asks a program to end. The JDK itself can send only SIGTERM and SIGKILL. */
public record StopSignal(String name) {
  public static final StopSignal TERM = new StopSignal("TERM");

  private static final String ENV = "/usr/bin/env";
  private static final Pattern IGNORED =
      Pattern.compile("(?m)^SigIgn:\\s*\\p{XDigit}*(\\p{XDigit})$");

  /** Asked only once a program needs it. */
  private static final class Coreutils {
    static final boolean RESETS_SIGNALS = run(List.of(ENV, "--default-signal=INT", ENV)) == 0;
  }

  /**
   * A child inherits the signals that the launcher ignores or blocks: SIGINT if a script has put it
   * in the background, SIGHUP under nohup, and SIGQUIT always. Some programs could then not get it.
   */
  List<String> makeReceivable(List<String> command) {
    List<String> wrapped = new ArrayList<>(command);
    if (!isTerm() && !name.equals("KILL") && Coreutils.RESETS_SIGNALS) {
      wrapped.addAll(0, List.of(ENV, "--default-signal=" + name));
    }
    return wrapped;
  }

  boolean isTerm() {
    return name.equals("TERM");
  }

  void sendTo(List<ProcessHandle> processes) {
    List<String> kill = new ArrayList<>(List.of("/bin/sh", "-c", "kill -s \"$0\" \"$@\"", name));
    processes.forEach(process -> kill.add(String.valueOf(process.pid())));
    if (isTerm() || (!processes.isEmpty() && run(kill) < 0)) {
      processes.forEach(ProcessHandle::destroy);
    }
  }

  /** Takes the text of proc_pid_status(5), whose last digit has the bits of HUP, INT and QUIT. */
  boolean isIgnoredBy(String status) {
    Matcher mask = IGNORED.matcher(status);
    int bit = List.of("HUP", "INT", "QUIT").indexOf(name);
    return bit >= 0 && mask.find() && ((Integer.parseInt(mask.group(1), 16) >> bit) & 1) == 1;
  }

  /** Returns the exit code, or -1 if the command cannot be started. */
  private static int run(List<String> command) {
    try {
      return new ProcessBuilder(command)
          .directory(new File("/"))
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .redirectError(ProcessBuilder.Redirect.DISCARD)
          .start()
          .onExit()
          .join()
          .exitValue();
    } catch (IOException e) {
      return -1;
    }
  }
}
