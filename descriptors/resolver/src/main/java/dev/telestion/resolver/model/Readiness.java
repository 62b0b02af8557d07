package dev.telestion.resolver.model;

import dev.telestion.common.http.Origin;
import dev.telestion.config.JsonValues;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A sign that a program is ready for those that come after it. */
public sealed interface Readiness {
  /** What is waited for, as part of a sentence. */
  String awaited();

  /** A connection is accepted. */
  record Tcp(String host, int port) implements Readiness {
    @Override
    public String awaited() {
      return "a listener of its own on " + host + ":" + port;
    }
  }

  /** A GET is answered with a status below 400. */
  record Http(URI url) implements Readiness {
    @Override
    public String awaited() {
      return "a good answer from " + url;
    }
  }

  /** A command exits with 0. */
  record Exec(List<String> command) implements Readiness {
    @Override
    public String awaited() {
      return "exit code 0 from " + command.get(0);
    }
  }

  /** A line of output holds the text, or matches it as a regular expression. */
  record Log(String text) implements Readiness {
    @Override
    public String awaited() {
      return "a line of output with \"" + text + "\"";
    }
  }

  /** The signs that a {@code ready} object names, all of which must show. */
  static List<Readiness> read(DescriptorFields ready, boolean isTemplate) {
    List<Readiness> signs = new ArrayList<>();
    Object tcp = ready.raw("tcp");
    Object http = ready.raw("http");
    String log = ready.string("log");
    URI address = tcp == null ? null : parse("tcp", tcp);
    if (address != null) {
      Origin listener = Origin.parse(address, 0);
      signs.add(new Tcp(listener.host(), listener.port()));
    } else if (tcp != null && !(isTemplate && JsonValues.holdsText(tcp, "${"))) {
      ready.error("tcp", "must be a port, or \"host:port\"");
    }
    URI url = http == null ? null : parse("http", http);
    if (url != null && url.getScheme().matches("https?")) {
      signs.add(new Http(url));
    } else if (http != null && !(isTemplate && JsonValues.holdsText(http, "${"))) {
      ready.error("http", "must be a URL such as \"http://127.0.0.1:8080/health\", or a port");
    }
    if (log != null) {
      signs.add(new Log(log));
    }
    List<String> command = ready.strings("exec");
    if (command != null
        && (command.isEmpty()
            || command.get(0).isBlank()
            || String.join("", command).indexOf(0) >= 0)) {
      ready.error(
          "exec", "must be a program and its arguments, such as [\"test\", \"-e\", \"locked\"]");
    } else if (command != null) {
      signs.add(new Exec(command));
    }
    if (tcp == null && http == null && ready.raw("log") == null && ready.raw("exec") == null) {
      ready.error("needs \"tcp\", \"http\", \"log\" or \"exec\".");
    }
    ready.reportUnknown();
    return List.copyOf(signs);
  }

  private static @Nullable URI parse(String scheme, Object value) {
    String text = value.toString().matches("\\d+") ? "localhost:" + value : value.toString();
    try {
      URI uri = new URI(text.contains("://") ? text : scheme + "://" + text);
      var unused = Origin.parse(uri, scheme.equals("tcp") ? 0 : 80);
      return uri.getScheme() == null ? null : uri;
    } catch (URISyntaxException | IllegalArgumentException e) {
      return null;
    }
  }
}
