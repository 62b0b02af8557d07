package dev.telestion.launcher.log;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.config.Spelling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * What {@code --log-level} says.
 *
 * @param byMember the names of levels by the names of members. The empty one stands for all.
 */
public record LogLevels(Map<String, String> byMember) {
  public static final LogLevels NONE = new LogLevels(Map.of());

  private static final Pattern SETTING =
      Pattern.compile("(?:([^=]+)=)?((?i)trace|debug|info|warn|error)(?i:(?<=warn)ing)?");

  /** Later ones win. What is not {@code [NAME=]LEVEL} is left out. */
  public static LogLevels of(List<String> settings) {
    Map<String, String> levels = new LinkedHashMap<>();
    for (String setting : settings) {
      Matcher parts = SETTING.matcher(setting);
      if (parts.matches()) {
        levels.put(requireNonNullElse(parts.group(1), ""), parts.group(2).toUpperCase(Locale.ROOT));
      }
    }
    return new LogLevels(levels);
  }

  public static boolean isSetting(String text) {
    return SETTING.matcher(text).matches();
  }

  /** For the JVM of one member, where all that is logged is that member's. */
  public LogLevels within(String member) {
    Level level = of(member);
    return level == null ? NONE : new LogLevels(Map.of("", level.name()));
  }

  public void warnOfStrangers(List<String> members) {
    for (String name : byMember.keySet()) {
      if (!name.isEmpty()
          && members.stream().noneMatch(member -> (member + ".").startsWith(name + "."))) {
        LoggerFactory.getLogger(LogLevels.class)
            .warn(
                "--log-level names {}, which is no member.{}",
                name,
                Spelling.suggestion(name, members));
      }
    }
  }

  boolean wantsDetail() {
    return byMember.containsValue(Level.DEBUG.name()) || byMember.containsValue(Level.TRACE.name());
  }

  /** Its own, or that of the nested stack around it, or that of all. */
  @Nullable Level of(String member) {
    String level = byMember.get(member);
    if (level != null || member.isEmpty()) {
      return level == null ? null : Level.valueOf(level);
    }
    return of(member.substring(0, Math.max(0, member.lastIndexOf('.'))));
  }
}
