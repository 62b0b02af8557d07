package dev.telestion.archives.transport;

import dev.telestion.config.Secrets;
import java.net.URI;

/**
 * One thing to download.
 *
 * @param limit the most bytes to accept
 * @param known the validators of a copy at hand
 * @param hurried whether the caller can do without, and would rather than wait for a host
 * @param anonymous whether to withhold the operator's logins
 */
public record DownloadRequest(
    URI url, long limit, Validators known, boolean hurried, boolean anonymous) {
  public static DownloadRequest of(URI url, long limit) {
    return new DownloadRequest(url, limit, Validators.NONE, false, false);
  }

  public DownloadRequest unlessCurrent(Validators validators) {
    return new DownloadRequest(url, limit, validators, hurried, anonymous);
  }

  public DownloadRequest inAHurry(boolean hurry) {
    return new DownloadRequest(url, limit, known, hurry, anonymous);
  }

  public DownloadRequest withoutLogin() {
    return new DownloadRequest(url, limit, known, hurried, true);
  }

  @Override
  public String toString() {
    return Secrets.redactUrls(url.toString());
  }
}
