package dev.telestion.launcher;

import dev.telestion.launcher.cli.Cli;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.process.ThisProcess;
import java.net.URLConnection;
import java.util.List;

public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    prepareJvm();
    ProcessExit exit = new ProcessExit();
    exit.with(new Cli(ThisProcess.environment(), exit).execute(List.of(arguments)));
  }

  /** The process-wide settings, which have to come before anything else is loaded. */
  public static void prepareJvm() {
    Log.install();
    // The JDK would keep every jar open that a service has ever read a resource from.
    URLConnection.setDefaultUseCaches("jar", false);
  }
}
