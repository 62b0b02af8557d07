package dev.telestion.launcher.systemd;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The text of a service unit. Every component is in unit syntax already.
 *
 * @param name names the station's folders
 * @param arguments those of {@code run}
 * @param settings further lines of the {@code [Service]} section
 */
public record UnitFile(
    String name, String program, List<String> arguments, List<String> settings, Duration stopTime) {
  static final Duration SHORTEST_STOP_TIME = Duration.ofMinutes(5);
  private static final String TEXT =
      """
      [Unit]
      Description=Telestion station @NAME@
      # Not network-online.target: a station starts from its cache without waiting for a network.
      After=network.target
      StartLimitIntervalSec=0

      [Service]
      Type=notify
      # Where the launcher has no native library, as on 32-bit ARM, systemd-notify speaks for it.
      NotifyAccess=all
      ExecStart=@START@
      ExecReload=@PROGRAM@ reload --control %t/telestion/@NAME@/control.sock
      @SETTINGS@

      StateDirectory=telestion/@NAME@
      CacheDirectory=telestion/@NAME@
      RuntimeDirectory=telestion/@NAME@
      RuntimeDirectoryMode=0700
      # The launcher counts its failed starts there, and pauses longer after each.
      RuntimeDirectoryPreserve=restart
      # Programs from archives run from the cache.
      ExecPaths=-%C/telestion/@NAME@

      Restart=on-failure
      RestartSec=2
      WatchdogSec=30
      # The launcher bounds each wait itself, and a download may take long while it makes progress.
      TimeoutStartSec=infinity
      TimeoutStopSec=@STOP@
      # If the kernel ends one program for memory, the launcher restarts it, and the others run on.
      OOMPolicy=continue
      # Only the launcher gets SIGTERM, so that it can stop its programs in order.
      KillMode=mixed

      # MemoryDenyWriteExecute and ProcSubset are left out: a JVM needs its JIT and /proc/meminfo.
      CapabilityBoundingSet=
      LockPersonality=yes
      NoNewPrivileges=yes
      PrivateTmp=yes
      ProtectClock=yes
      ProtectControlGroups=yes
      ProtectHome=tmpfs
      ProtectHostname=yes
      ProtectKernelLogs=yes
      ProtectKernelModules=yes
      ProtectKernelTunables=yes
      ProtectProc=invisible
      ProtectSystem=strict
      RemoveIPC=yes
      RestrictAddressFamilies=AF_UNIX AF_INET AF_INET6 AF_NETLINK
      RestrictNamespaces=yes
      RestrictRealtime=yes
      RestrictSUIDSGID=yes
      SystemCallArchitectures=native
      SystemCallErrorNumber=EPERM
      SystemCallFilter=@system-service
      UMask=0027

      [Install]
      WantedBy=multi-user.target
      """;

  /** {@code telestion@.service}, which runs {@code /etc/telestion/NAME/station.json}. */
  public static String template() {
    List<String> settings =
        new ArrayList<>(
            List.of(
                "WorkingDirectory=/etc/telestion/%i",
                "Environment=SERVICE_NAME=%i",
                "Environment=DATA_DIR=" + dataDir("%i"),
                "EnvironmentFile=-" + environmentFile("%i"),
                "# telestion-generator gives each station a user of its own.",
                "DynamicUser=yes"));
    settings.addAll(Sandbox.SERIAL_DEVICES);
    return new UnitFile(
            "%i",
            "/usr/bin/telestion",
            List.of("/etc/telestion/%i/station.json"),
            settings,
            SHORTEST_STOP_TIME)
        .text();
  }

  static String dataDir(String name) {
    return "%S/telestion/" + name;
  }

  static String environmentFile(String name) {
    return "/etc/telestion/" + name + "/environment";
  }

  public String text() {
    List<String> start = new ArrayList<>(List.of(program, "run", arguments.get(0)));
    start.add("--control=%t/telestion/" + name + "/control.sock");
    start.add("--unattended");
    start.addAll(arguments.subList(1, arguments.size()));
    Map<String, String> parts =
        Map.of(
            "NAME",
            name,
            "PROGRAM",
            program,
            "STOP",
            (stopTime.toMinutes() + (stopTime.toSecondsPart() > 0 ? 1 : 0)) + "min",
            "START",
            String.join(" ", start),
            "SETTINGS",
            String.join("\n", settings));
    // In one pass, so that no user's text is taken for a placeholder.
    return Pattern.compile("@([A-Z]+)@")
        .matcher(TEXT)
        .replaceAll(place -> Matcher.quoteReplacement(parts.get(place.group(1))));
  }
}
