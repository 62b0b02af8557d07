package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** One tab of a headless Chromium, driven through its DevTools protocol. */
final class Browser implements WebSocket.Listener {
  /** Uncaught exceptions, failed requests and breaches of the content security policy. */
  final List<String> complaints = new CopyOnWriteArrayList<>();

  private final Map<Integer, CompletableFuture<JsonObject>> calls = new ConcurrentHashMap<>();
  private final StringBuilder incoming = new StringBuilder();
  private WebSocket socket;
  private String session;

  static Browser open(Lab lab, URI page) {
    List<String> line =
        new ArrayList<>(
            List.of(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + lab.dir.resolve("browser"),
                "--remote-debugging-port=0",
                "about:blank"));
    if (System.getProperty("user.name").equals("root")) {
      line.add("--no-sandbox");
    }
    String said = lab.spawn(line.toArray()).says("/devtools/browser/").stderr();
    Browser browser = new Browser();
    browser.attach(URI.create(said.replaceFirst("(?s).*(ws://\\S+).*", "$1")));
    browser.call("Page.navigate", JsonObject.of("url", page.toString()));
    return browser;
  }

  private void attach(URI devTools) {
    socket = HttpClient.newHttpClient().newWebSocketBuilder().buildAsync(devTools, this).join();
    String tab = call("Target.createTarget", JsonObject.of("url", "")).getString("targetId");
    session =
        call("Target.attachToTarget", JsonObject.of("targetId", tab, "flatten", true))
            .getString("sessionId");
    call("Log.enable", JsonObject.of());
    call("Runtime.enable", JsonObject.of());
  }

  Object evaluate(String script) {
    return call("Runtime.evaluate", JsonObject.of("expression", script))
        .getJsonObject("result")
        .getValue("value");
  }

  /** The text of all that matches the selector and is shown, with a line for each. */
  String text(String selector) {
    return String.valueOf(
        evaluate(
            "[...document.querySelectorAll(`%s`)].filter(e => e.checkVisibility()).map(e => e.textContent).join('\\n')"
                .formatted(selector)));
  }

  void awaitText(String selector, String part) {
    Lab.await().untilAsserted(() -> assertThat(text(selector)).as("%s", complaints).contains(part));
  }

  JsonObject call(String method, JsonObject parameters) {
    CompletableFuture<JsonObject> answer = new CompletableFuture<>();
    calls.put(calls.size() + 1, answer);
    JsonObject request = JsonObject.of("id", calls.size(), "method", method, "params", parameters);
    if (session != null) {
      request.put("sessionId", session);
    }
    socket.sendText(request.encode(), true).join();
    Lab.await().until(answer::isDone);
    assertThat(answer.join().getValue("error")).as(method).isNull();
    return answer.join().getJsonObject("result");
  }

  @Override
  public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
    incoming.append(part);
    if (last) {
      JsonObject message = new JsonObject(incoming.toString());
      incoming.setLength(0);
      if (message.containsKey("id")) {
        calls.get(message.getInteger("id")).complete(message);
      } else if (message.getString("method").matches("Log.entryAdded|Runtime.exceptionThrown")) {
        complaints.add(message.encode());
      }
    }
    return WebSocket.Listener.super.onText(from, part, last);
  }
}
