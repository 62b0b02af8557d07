package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StatusPageIT extends HttpLab {
  private static final String MARKUP = "<i>" + "x".repeat(60);

  @Test
  void thePageShowsTheStationAsTextAndSaysWhenTheLauncherFallsSilent() {
    installChatter();
    write("app.zip", Classes.beaconZip("1"));
    Launch launch =
        serve(
            stack(
                """
                'app': {'main': 'app.zip::beacon'},
                '%s': {'main': 'Chatter', 'after': ['app']},
                'noisy': {'main': 'exec:sh', 'args': ['-c', 'echo \\'<b>$API_TOKEN\\'; exit 3'],
                          'optional': true, 'after': ['app']}
                """
                    .formatted(MARKUP)),
            "--SAY=<u>tm",
            "--API_TOKEN=hunter2");
    Browser browser = Browser.open(this, base);

    browser.awaitText("#verdict", "noisy is down");
    browser.awaitText(".rate .address", "<u>tm");
    browser.awaitText(".event", MARKUP + " Started");
    assertThat(browser.text(".service .name")).isEqualTo("app\n" + MARKUP + "\nnoisy");
    assertThat(browser.text(".sha256")).isEqualTo(statusOf("app").getString("sha256"));
    assertThat(browser.text(".last-error")).contains("3");
    assertThat(browser.text("body")).doesNotContain("hunter2");
    assertThat(browser.evaluate("document.querySelectorAll('i, u').length")).isEqualTo(0);
    assertThat(browser.evaluate("document.querySelectorAll('.node').length")).isEqualTo(3);
    assertThat(browser.evaluate("document.querySelectorAll('.edge').length")).isEqualTo(2);
    assertThat(browser.text("[data-key='<u>tm'] .peak")).matches("peak [1-9].*");
    assertThat(get("/").headers().firstValue("Content-Security-Policy").orElseThrow())
        .contains("default-src 'none'")
        .doesNotContain("unsafe");

    browser.call(
        "Emulation.setDeviceMetricsOverride",
        JsonObject.of("width", 340, "height", 700, "deviceScaleFactor", 1, "mobile", true));
    assertThat(browser.evaluate("document.documentElement.scrollWidth")).isEqualTo(340);
    assertThat(browser.complaints).isEmpty();

    launch.signal("STOP");
    browser.awaitText("#alarm", "The launcher is not answering. What you see is from");
    launch.signal("CONT");
    await().until(() -> browser.text("#alarm").isEmpty());
  }

  @Test
  void theDemosAltitudeIsPlotted() {
    int port = freePort();
    serve("service:ground-station", "--port", port, "--remote", "127.0.0.1:" + port);
    Browser browser = Browser.open(this, base);
    String altitude =
        "[...document.querySelectorAll('.field')].find(e => e.querySelector('h4').textContent == 'altitude')";

    browser.awaitText(".field h4", "altitude");
    await().until(() -> (Boolean) browser.evaluate(altitude + ".points[1].at(-1) > 50"));

    // The grid and the labels are grey, and the line is not.
    String colouredPixels =
        """
        (() => {
          const canvas = %s.querySelector('canvas');
          canvas.scrollIntoView();
          const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
          copy.drawImage(canvas, 0, 0);
          const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
          return data.filter((red, i) => i %% 4 == 0 && Math.abs(red - data[i + 2]) > 80).length;
        })()"""
            .formatted(altitude);
    await().until(() -> (Integer) browser.evaluate(colouredPixels) > 100);
    assertThat(browser.text(".latest")).contains("\"altitude\":");
    assertThat(browser.complaints).isEmpty();
  }

  @Test
  void thePageShowsWhatWasSentAndWhoIsInTrouble() {
    write(
        "values.py",
        """
        import time
        for n in range(3000):
            print('{"hertz": %d, "huge": %r}' % (437525272 if n == 1234 else 437000000, (n - 1500) * 1e305))
            print('{"volts": 4.10}')
        print('{"volts": nan}')
        print({'altitude': 1})
        time.sleep(600)
        """);
    String members =
        IntStream.range(0, 20)
            .mapToObj(i -> ", \"m" + i + "\": {\"main\": \"exec:sleep\", \"args\": [\"600\"]}")
            .collect(Collectors.joining());
    write(
        "station.json",
        "{\"plot\": [\"v\"], \"services\": {\"decoder\": {\"main\": \"exec:python3\", \"args\": [\"values.py\"], \"stdout\": \"v\"}"
            + members
            + "}}");
    serve("station.json").says("[m19] Started");
    Browser browser = Browser.open(this, base);
    browser.call(
        "Emulation.setDeviceMetricsOverride",
        JsonObject.of("width", 360, "height", 700, "deviceScaleFactor", 1, "mobile", true));

    browser.awaitText(".notes", "no JSON");
    assertThat(browser.text("[data-key='hertz'] .highest")).isEqualTo("437525272");
    assertThat(browser.text("[data-key='volts'].old .value")).isEqualTo("4.10");
    assertThat(browser.text("[data-key='volts'] .when")).matches("now NaN; \\d+ s ago:");
    assertThat(
            browser.evaluate(
                "document.querySelector(\"[data-key='huge']\").ticks.map(tick => tick[1]).join()"))
        .isEqualTo("-1e+308,0,1e+308");

    telestion("stop", "m15").succeeds();
    browser.awaitText("#verdict", "m15 was stopped by the operator");
    browser.evaluate("document.querySelector('#troubles button').click()");
    String top = "Math.round(document.querySelector(\"%s\").getBoundingClientRect().top)";
    assertThat((Integer) browser.evaluate(top.formatted(".service[data-key='m15']")))
        .isBetween(40, 600);
    assertThat(browser.evaluate(top.formatted("#verdict"))).isEqualTo(0);
    assertThat(browser.complaints).isEmpty();
  }
}
