package dev.telestion.launcher.systemd;

import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Workload;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the serial ports that a member's configuration, arguments or variables name. */
final class SerialPorts {
  private static final Pattern PORT = Pattern.compile("/dev/[\\w./:+@-]+");

  /** These are there even with PrivateDevices=yes. */
  private static final Pattern ALWAYS_OPEN =
      Pattern.compile(
          "/dev/(null|zero|full|u?random|tty|std(in|out|err)|log|(fd|shm|pts|mqueue)(/.*)?)");

  private SerialPorts() {}

  /** Any other name under /dev counts, since a udev rule may call a port /dev/radio. */
  static List<Path> of(Member member) {
    List<@Nullable Object> settings = new ArrayList<>();
    member
        .config()
        .values()
        .forEach((key, value) -> settings.add(member.config().isIncidental(key) ? null : value));
    if (member.workload() instanceof Workload.Exec program) {
      settings.add(program.command());
      settings.add(program.env());
    }
    return PORT.matcher(settings.toString())
        .results()
        .map(MatchResult::group)
        .filter(ALWAYS_OPEN.asMatchPredicate().negate())
        .map(Path::of)
        .toList();
  }
}
