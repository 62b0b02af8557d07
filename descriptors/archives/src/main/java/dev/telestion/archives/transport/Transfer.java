package dev.telestion.archives.transport;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.http.HttpTimes;
import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One download, through its redirects and over as many connections as it takes. */
final class Transfer {
  private static final Logger LOG = LoggerFactory.getLogger(Transfer.class);
  private static final Pattern CONTENT_RANGE =
      Pattern.compile("(?i)bytes (\\d{1,18})-(\\d{1,18})/(\\d{1,18}|\\*)");

  private final DownloadRequest request;
  private final Sink sink;
  private final Map<Origin, Login> logins;
  private final HttpClients clients;
  private final TransportSettings settings;
  private final Clock clock;
  private final RetryPolicy retries;
  private final boolean inBackground;

  Transfer(
      DownloadRequest request,
      Sink sink,
      Map<Origin, Login> logins,
      HttpClients clients,
      TransportSettings settings,
      Clock clock,
      boolean inBackground) {
    this.inBackground = inBackground;
    this.request = request;
    this.sink = sink;
    this.logins = logins;
    this.clients = clients;
    this.settings = settings;
    this.clock = clock;
    this.retries = new RetryPolicy(settings.retry(), request.patience());
  }

  Optional<Validators> run() throws TransferException, IOException {
    // The time that Vert.x takes to start is not the host's fault.
    clients.clientFor(Origin.of(request.url()));
    retries.begin();
    try (DownloadProgress progress = new DownloadProgress(request.url(), settings.progressBar())) {
      while (true) {
        try {
          if (inBackground) {
            RetryAfter.requireOver(Origin.of(request.url()));
          }
          return attempt(request.known(), progress);
        } catch (TransferException e) {
          LOG.debug("A request for {} failed: {}", request, e.getMessage());
          retries.pauseAfter(e);
        }
      }
    }
  }

  // Each attempt starts at the first URL, since a redirect's target may be valid only briefly.
  private Optional<Validators> attempt(Validators known, DownloadProgress progress)
      throws TransferException, IOException {
    URI url = request.url();
    for (int redirects = 0; redirects <= Redirects.LIMIT; redirects++) {
      Origin origin = Origin.of(url);
      HttpClients.Client client = clients.clientFor(origin);
      RequestOptions options = options(url, origin, client);
      boolean conditional = known.addConditions(url, options.getHeaders());
      boolean ranged = sink.resumesWith().addRange(url, sink.size(), options.getHeaders());
      try (HttpExchange exchange =
          new HttpExchange(client, origin, options, retries.longestSilence())) {
        HttpClientResponse response = exchange.send();
        int status = response.statusCode();
        Validators validators = Validators.of(url, response.headers());
        Duration retryAfter = HttpTimes.retryAfter(response.headers(), clock);
        if (status >= 400) {
          RetryAfter.note(Origin.of(request.url()), retryAfter);
        }
        if (Redirects.isRedirect(status)) {
          url = Redirects.follow(url, response.getHeader("Location"));
        } else if (status == 304 && conditional) {
          return isReallyCurrent(known, validators, url)
              ? Optional.empty()
              : attempt(Validators.NONE, progress);
        } else if (status == 200 || status == 203) {
          warnIfCompressed(response);
          sink.restart(validators.ifStrong(response.getHeader("Date")));
          receive(exchange, contentLength(response), progress);
          return Optional.of(validators);
        } else if (ranged && (status == 206 || status == 416)) {
          receive(exchange, lengthIfContinued(response, validators), progress);
          return Optional.of(sink.resumesWith());
        } else {
          throw TransferFailures.status(status, origin, logins.containsKey(origin), retryAfter);
        }
      }
    }
    throw TransferFailures.redirect(
        "there were more than " + Redirects.LIMIT + " redirects, perhaps in a loop");
  }

  /**
   * Without an ETag, a 304 says only that the file is no newer. It may be an older one that was put
   * back, and many hosts give its date only when they are asked without a condition.
   */
  private boolean isReallyCurrent(Validators known, Validators answer, URI url)
      throws TransferException, IOException {
    if (known.etag() != null) {
      return true;
    }
    if (answer.lastModified() != null) {
      return known.agreeWith(answer);
    }
    Origin origin = Origin.of(url);
    HttpClients.Client client = clients.clientFor(origin);
    try (HttpExchange exchange =
        new HttpExchange(
            client,
            origin,
            options(url, origin, client).setMethod(HttpMethod.HEAD),
            retries.longestSilence())) {
      HttpClientResponse head = exchange.send();
      return head.statusCode() != 200 || known.agreeWith(Validators.of(url, head.headers()));
    }
  }

  private RequestOptions options(URI url, Origin origin, HttpClients.Client client) {
    URI ascii = URI.create(url.toASCIIString());
    RequestOptions options =
        new RequestOptions()
            .setHost(origin.host())
            .setPort(origin.port())
            .setURI(
                Origin.path(ascii) + (ascii.getRawQuery() == null ? "" : "?" + ascii.getRawQuery()))
            .setFollowRedirects(false)
            .putHeader("User-Agent", "Telestion")
            // A release API sends a description of the file unless it is asked for bytes.
            .putHeader("Accept", "application/octet-stream, */*;q=0.8")
            .putHeader("Accept-Encoding", "identity")
            // Or a cache on the way could pair a new archive with an old signature.
            .putHeader("Cache-Control", "max-age=0");
    Login login = logins.get(origin);
    if (login != null) {
      login.headers().forEach(options::putHeader);
    }
    settings.proxies().choose(origin, client.proxy()).ifPresent(options::setProxyOptions);
    return options;
  }

  /** The length of the whole, if the response carries on where the sink ends (RFC 9110, 15.3.7). */
  private long lengthIfContinued(HttpClientResponse response, Validators validators)
      throws TransferException, IOException {
    Matcher range =
        CONTENT_RANGE.matcher(requireNonNullElse(response.getHeader("Content-Range"), ""));
    if (response.statusCode() != 206
        || !range.matches()
        || Long.parseLong(range.group(1)) != sink.size()
        || !sink.resumesWith().agreeWith(validators)) {
      sink.restart(Validators.NONE);
      throw TransferFailures.cut("the host did not resume the download where it broke off");
    }
    return range.group(3).equals("*")
        ? Long.parseLong(range.group(2)) + 1
        : Long.parseLong(range.group(3));
  }

  private void receive(HttpExchange exchange, long total, DownloadProgress progress)
      throws TransferException, IOException {
    if (total > request.limit()) {
      throw TransferFailures.tooLarge(request.limit());
    }
    while (exchange.pump(sink, request.limit() - sink.size())) {
      retries.reached(sink.size());
      progress.show(sink.size(), total);
    }
    if (total >= 0 && sink.size() != total) {
      throw TransferFailures.cut(
          "the download ended after " + sink.size() + " of " + total + " bytes");
    }
  }

  // Otherwise a host's mistake would look like a forged archive.
  private void warnIfCompressed(HttpClientResponse response) {
    String coding = response.getHeader("Content-Encoding");
    if (coding != null && coding.matches("(?i)(x-)?gzip|deflate|br|zstd")) {
      LOG.warn(
          "{} comes with Content-Encoding: {}, which was not asked for and is not undone. If it does not pass, have the host serve it uncompressed.",
          request,
          coding);
    }
  }

  private static long contentLength(HttpClientResponse response) {
    return response.getHeader("Transfer-Encoding") == null
        ? number(response.getHeader("Content-Length"))
        : -1;
  }

  private static long number(@Nullable String header) {
    try {
      return header == null ? -1 : Long.parseLong(header.strip());
    } catch (NumberFormatException e) {
      return -1;
    }
  }
}
