package dev.telestion.resolver.model;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * When a member runs. A component is null where it was not set.
 *
 * @param every the pause between the end of one run of a task and the start of the next
 */
public record Schedule(
    @Nullable Boolean taskSetting, @Nullable Duration every, @Nullable Boolean manualSetting) {
  public static final Schedule UNSET = new Schedule(null, null, null);

  static Schedule read(DescriptorFields fields) {
    Boolean task = fields.flag("task");
    Duration every = fields.duration("every");
    String start = fields.choice("start", List.of("auto", "manual"));
    if (every != null && Boolean.FALSE.equals(task)) {
      fields.error("every", "makes a member a task, so it does not go with \"task\": false");
    }
    return new Schedule(
        every != null ? Boolean.TRUE : task, every, start == null ? null : start.equals("manual"));
  }

  /** These settings, and the other's where these are unset. */
  Schedule or(Schedule other) {
    return new Schedule(
        taskSetting != null ? taskSetting : other.taskSetting,
        every != null || Boolean.FALSE.equals(taskSetting) ? every : other.every,
        manualSetting != null ? manualSetting : other.manualSetting);
  }

  public boolean isTask() {
    return Boolean.TRUE.equals(taskSetting);
  }

  public boolean isManual() {
    return Boolean.TRUE.equals(manualSetting);
  }
}
