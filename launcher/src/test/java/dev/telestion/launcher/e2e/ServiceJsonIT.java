package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ServiceJsonIT extends Lab {
  private String printedBy(String statements) {
    String source =
        """
        import io.vertx.core.json.*;
        public class Printer extends io.vertx.core.AbstractVerticle {
          public record Fix(int altitude) {}
          public void start() {
            JsonObject plain = new JsonObject("{\\"a\\": [1, 2.5, 9007199254740993, \\"x\\\\n\\"], \\"b\\": {}, \\"c\\": null}");
            %s
            vertx.undeploy(deploymentID());
          }
        }""";
    Classes.compile("Printer", source.formatted(statements)).forEach(this::write);
    env.put("JAVA_OPTS", "-Xlog:class+load:file=loaded.log");
    return run("Printer").succeeds().stdout();
  }

  @Test
  void plainJsonNeedsNoMapperAndLooksTheSameWithOne() {
    String print =
        "System.out.println(plain.encode() + plain.encodePrettily() + plain.toBuffer() + config().encode().contains(\"SERVICE_NAME\"));";
    String without = printedBy(print);
    assertThat(dir.resolve("loaded.log"))
        .content()
        .contains("JacksonCodec")
        .doesNotContain("databind.ObjectMapper ");
    assertThat(without).startsWith("{\"a\":[1,2.5,9007199254740993,\"x\\n\"],\"b\":{},\"c\":null}");
    assertThat(printedBy("Json.encode(new Fix(1));" + print)).isEqualTo(without);
    assertThat(dir.resolve("loaded.log")).content().contains("databind.ObjectMapper ");
  }

  @Test
  void objectsAreMappedBothWays() {
    assertThat(
            printedBy(
                "System.out.println(JsonObject.of(\"fix\", Json.decodeValue(\"{\\\"altitude\\\": 5}\", Fix.class)).encode());"))
        .isEqualTo("{\"fix\":{\"altitude\":5}}\n");
  }

  @Test
  void whatAServiceSetsOnTheMapperHoldsForPlainJsonToo() {
    String statements =
        """
        io.vertx.core.json.jackson.DatabindCodec.mapper().enable(com.fasterxml.jackson.databind.SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);
        System.out.println(JsonObject.of("b", 1, "a", 2).encode());""";
    assertThat(printedBy(statements)).isEqualTo("{\"a\":2,\"b\":1}\n");
  }
}
