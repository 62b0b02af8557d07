package dev.telestion.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one layer says for one key. */
public record Setting(Layer layer, @Nullable Object value) {
  /** What each layer says for the path, the winner first. */
  static List<Setting> history(List<Layer> lowestFirst, List<String> path) {
    List<Setting> history = new ArrayList<>();
    String key = path.get(path.size() - 1);
    for (int i = lowestFirst.size() - 1; i >= 0; i--) {
      Layer layer = lowestFirst.get(i);
      Map<String, @Nullable Object> parent = layer.objectAt(path.subList(0, path.size() - 1));
      if (parent != null && parent.containsKey(key)) {
        history.add(new Setting(layer, parent.get(key)));
      }
    }
    return history;
  }

  @Override
  public String toString() {
    return layer.origin();
  }
}
