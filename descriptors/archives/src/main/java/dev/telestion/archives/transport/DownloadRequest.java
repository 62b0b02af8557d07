package dev.telestion.archives.transport;

import dev.telestion.config.Secrets;
import java.net.URI;

/**
 * One thing to download.
 *
 * @param limit the most bytes to accept
 * @param known the validators of a copy at hand
 * @param anonymous whether to withhold the operator's logins
 */
public record DownloadRequest(
    URI url, long limit, Validators known, Patience patience, boolean anonymous) {
  public static DownloadRequest of(URI url, long limit) {
    return new DownloadRequest(url, limit, Validators.NONE, Patience.FULL, /* anonymous= */ false);
  }

  public DownloadRequest unlessCurrent(Validators validators) {
    return new DownloadRequest(url, limit, validators, patience, anonymous);
  }

  public DownloadRequest with(Patience other) {
    return new DownloadRequest(url, limit, known, other, anonymous);
  }

  public DownloadRequest withoutLogin() {
    return new DownloadRequest(url, limit, known, patience, /* anonymous= */ true);
  }

  @Override
  public String toString() {
    return Secrets.redactUrls(url.toString());
  }
}
