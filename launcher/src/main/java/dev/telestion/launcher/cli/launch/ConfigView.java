package dev.telestion.launcher.cli.launch;

import dev.telestion.config.Configuration;
import dev.telestion.config.JsonOutput;
import dev.telestion.config.JsonValues;
import dev.telestion.config.Secrets;
import dev.telestion.config.Setting;
import dev.telestion.launcher.cli.common.Table;
import dev.telestion.launcher.log.Colour;
import dev.telestion.resolver.plan.StationKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What {@code config} shows of one configuration. */
record ConfigView(Configuration config, boolean all, boolean showSecrets) {
  Map<String, @Nullable Object> values() {
    Map<String, @Nullable Object> values = new TreeMap<>();
    for (String key : shownKeys()) {
      values.put(key, shown(List.of(key), config.values().get(key)));
    }
    return values;
  }

  Table table() {
    Table table = new Table().row("KEY", "VALUE", "FROM");
    for (String key : shownKeys()) {
      addRows(table, List.of(key), config.values().get(key));
    }
    return table;
  }

  private List<String> shownKeys() {
    return config.values().keySet().stream()
        .filter(key -> all || StationKeys.ALL.contains(key) || !config.isIncidental(key))
        .sorted()
        .toList();
  }

  private void addRows(Table table, List<String> path, @Nullable Object value) {
    Map<String, @Nullable Object> object = JsonValues.asObject(value);
    List<Setting> history = config.history(path);
    // An object that was converted from one string has no origins further down.
    if (object != null && !object.isEmpty() && history.get(0).value() instanceof Map) {
      object.forEach(
          (key, inner) -> {
            List<String> longer = new ArrayList<>(path);
            longer.add(key);
            addRows(table, longer, inner);
          });
      return;
    }
    String key = Secrets.redactUrls(String.join(".", path));
    table.row(key, JsonOutput.compact(shown(path, value)), history.get(0).layer().origin());
    for (Setting overridden : history.subList(1, history.size())) {
      table.row(
          new Table.Cell("  overrides", Colour.FAINT),
          new Table.Cell(JsonOutput.compact(shown(path, overridden.value())), Colour.FAINT),
          new Table.Cell(overridden.layer().origin(), Colour.FAINT));
    }
  }

  private @Nullable Object shown(List<String> path, @Nullable Object value) {
    return showSecrets ? value : config.secrets().mask(path, value);
  }
}
