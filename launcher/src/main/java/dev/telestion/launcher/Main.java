package dev.telestion.launcher;

import dev.telestion.deploy.process.ProcessRun;
import dev.telestion.launcher.cli.Cli;
import dev.telestion.launcher.log.Log;
import dev.telestion.launcher.member.MemberProcess;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.process.ThisProcess;
import java.net.URLConnection;
import java.nio.file.Path;
import java.util.List;

public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    prepareJvm();
    ProcessExit exit = new ProcessExit();
    String socket = System.getenv(ProcessRun.SOCKET_VARIABLE);
    boolean isMember = socket != null && arguments.length > 0 && arguments[0].equals("--member");
    exit.with(
        isMember
            ? new MemberProcess(exit).run(Path.of(socket))
            : new Cli(ThisProcess.environment(), exit).execute(List.of(arguments)));
  }

  /** The process-wide settings, which have to come before anything else is loaded. */
  public static void prepareJvm() {
    Log.install();
    // For a user without a name the JDK says "?", which would become a folder wherever one is.
    if (!System.getProperty("user.home", "").startsWith("/")) {
      String home = System.getenv().getOrDefault("HOME", "");
      System.setProperty("user.home", home.startsWith("/") ? home : "/proc/HOME-is-not-set");
    }
    // Netty would search the network interfaces for a number, and warn if the machine is offline.
    System.getProperties().putIfAbsent("io.netty.machineId", "02:00:00:00:00:01");
    // The JDK would keep every jar open that a service has ever read a resource from.
    URLConnection.setDefaultUseCaches("jar", false);
    // The JDK's usual way needs a helper program, which refuses this JVM once Java has been
    // upgraded.
    System.getProperties()
        .putIfAbsent(
            "jdk.lang.Process.launchMechanism",
            Runtime.version().feature() < 25 ? "VFORK" : "FORK");
  }
}
