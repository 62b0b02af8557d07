package dev.telestion.archives.transport;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.transport.TransferException.Kind;
import dev.telestion.common.Quantities;
import dev.telestion.common.http.Origin;
import dev.telestion.config.Secrets;
import io.netty.handler.proxy.ProxyConnectException;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import io.vertx.core.net.ProxyOptions;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Turns statuses and the network's exceptions into words, and says which are worth a retry. */
final class TransferFailures {
  private static final String TRY_LATER =
      "Check the network and try again; --download-retry keeps trying for longer.";
  private static final String PROXY_LOGIN =
      "Give the proxy's login in its URL, as the user and password before the host.";

  private TransferFailures() {}

  static TransferException silent(Origin origin, Duration wait) {
    return new TransferException(
        Kind.SILENT,
        origin + " was silent for " + wait.toSeconds() + " s, so the request timed out",
        TRY_LATER);
  }

  static TransferException cut(String cause) {
    return new TransferException(Kind.CUT, cause, TRY_LATER);
  }

  static TransferException tooLarge(long limit) {
    return new TransferException(
        Kind.TOO_LARGE,
        "it is over the limit of " + Quantities.describeSize(limit),
        "Check the URL.");
  }

  static TransferException redirect(String cause) {
    return new TransferException(
        Kind.DENIED, cause, "Use the final URL, or have the host's redirect mended.");
  }

  static TransferException status(
      int status, Origin origin, boolean loginSent, Duration retryAfter) {
    String cause =
        origin
            + " answered "
            + status
            + " "
            + io.netty.handler.codec.http.HttpResponseStatus.valueOf(status).reasonPhrase();
    String login =
        loginSent
            ? "The login was sent and not accepted. Check it."
            : "No login was sent. Set --auth-user and TELESTION_AUTH_PASSWORD, or TELESTION_AUTH_TOKEN; a login goes only over https, and only to --auth-origin.";
    if (status >= 500 || status == 408 || status == 429) {
      String asked =
          retryAfter.isZero()
              ? ""
              : " and asked to wait " + retryAfter.toSeconds() + " s (Retry-After)";
      return new TransferException(
          Kind.BUSY,
          cause + asked,
          "Try again later; --download-retry keeps trying for longer.",
          retryAfter);
    }
    return switch (status) {
      case 401 -> new TransferException(Kind.DENIED, cause, login);
      case 403 ->
          new TransferException(Kind.ABSENT, cause, "Check the URL. " + login).asForbidden();
      case 404, 410 -> new TransferException(Kind.ABSENT, cause, "Check the URL.");
      case 407 ->
          new TransferException(
              Kind.HANDSHAKE_FAILED, "the proxy answered 407: it wants a login", PROXY_LOGIN);
      default -> new TransferException(Kind.DENIED, cause, "Check the URL.");
    };
  }

  /** The stage is the kind that a broken connection has at this point of the exchange. */
  static TransferException of(
      Throwable failure, Origin origin, @Nullable ProxyOptions proxy, Kind stage) {
    String detail = detail(failure);
    String route =
        proxy == null ? "" : " through the proxy " + proxy.getHost() + ":" + proxy.getPort();
    if (has(failure, CertificateException.class)) {
      return new TransferException(
          Kind.HANDSHAKE_FAILED,
          "the TLS certificate of " + origin + " is not accepted (" + detail + ")",
          "If the host has a CA of its own, add it with --ca-cert FILE. Check the host name and this machine's clock, too.");
    }
    if (has(failure, ProxyConnectException.class)
        && (detail.contains("407") || detail.contains("auth"))) {
      return new TransferException(
          Kind.HANDSHAKE_FAILED, "the login" + route + " failed (" + detail + ")", PROXY_LOGIN);
    }
    if (stage != Kind.UNREACHABLE) {
      return new TransferException(
          stage, "the connection to " + origin + route + " broke (" + detail + ")", TRY_LATER);
    }
    if (has(failure, io.netty.handler.ssl.NotSslRecordException.class)) {
      return new TransferException(
          Kind.HANDSHAKE_FAILED,
          origin + " does not speak TLS",
          "Check the URL's scheme and port.");
    }
    Kind kind =
        has(failure, TimeoutException.class) || has(failure, SslHandshakeTimeoutException.class)
            ? Kind.SILENT
            : Kind.UNREACHABLE;
    String cause = has(failure, UnknownHostException.class) ? "the host name is not known" : detail;
    return new TransferException(
        kind, origin + " is unreachable" + route + " (" + cause + ")", TRY_LATER);
  }

  private static boolean has(Throwable failure, Class<? extends Throwable> type) {
    return type.isInstance(failure)
        || (failure.getCause() != null && has(failure.getCause(), type));
  }

  /** The innermost message. A host can put text into it, so it is cut short and made printable. */
  private static String detail(Throwable failure) {
    if (failure.getCause() != null && failure.getCause().getMessage() != null) {
      return detail(failure.getCause());
    }
    String message =
        Secrets.redactUrls(
            requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName()));
    return message.substring(0, Math.min(message.length(), 200)).replaceAll("[^ -~]", "?");
  }
}
