package dev.telestion.descriptors.transport;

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
public record Request(URI url, long limit, Validators known, boolean hurried, boolean anonymous) {
  public static Request of(URI url, long limit) {
    return new Request(url, limit, Validators.NONE, false, false);
  }

  public Request unlessCurrent(Validators validators) {
    return new Request(url, limit, validators, hurried, anonymous);
  }

  public Request inAHurry(boolean hurry) {
    return new Request(url, limit, known, hurry, anonymous);
  }

  public Request withoutLogin() {
    return new Request(url, limit, known, hurried, true);
  }

  @Override
  public String toString() {
    return Secrets.redactUrls(url.toString());
  }
}
