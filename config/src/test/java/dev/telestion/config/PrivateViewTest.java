package dev.telestion.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PrivateViewTest {
  private static final String TEXT = "{\"a\":{\"list\":[{\"n\":1},2,null]},\"b\":3,\"c\":null}";

  @Test
  void itChangesAsACopyWouldAndLeavesTheOriginalAlone() {
    Map<String, Object> shared = JsonText.requireObject(JsonText.parse(TEXT, "t"), "t");
    List<JsonObject> both = List.of(new JsonObject(PrivateView.of(shared)), new JsonObject(TEXT));

    for (JsonObject config : both) {
      JsonArray list = config.getJsonObject("a").getJsonArray("list");
      list.getJsonObject(0).put("n", 9);
      list.add("more").remove(1);
      config.getMap().entrySet().removeIf(entry -> entry.getValue() == null);
      config.getMap().replaceAll((key, value) -> key.equals("b") ? 4 : value);
    }

    assertThat(both.get(0).encode())
        .isEqualTo(both.get(1).encode())
        .isEqualTo(both.get(0).copy().encode());
    assertThat(JsonOutput.compact(shared)).isEqualTo(TEXT);
  }
}
