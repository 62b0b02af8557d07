package dev.telestion.archives.trust;

import dev.telestion.common.BadInputException;
import dev.telestion.config.Secrets;
import io.vertx.ext.httpservicefactory.ValidationPolicy;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Whose signature counts, as the operator has set it. Loads no cryptography.
 *
 * @param policy the policy, if one was chosen
 * @param named the values of {@code --trust}
 * @param keyserver a URL template with a place for the key id
 */
public record TrustSettings(
    @Nullable ValidationPolicy policy,
    List<TrustSource> named,
    TrustStore userStore,
    TrustStore systemStore,
    String keyserver,
    boolean allowDowngrade) {
  public static final String DEFAULT_KEYSERVER = "https://keys.openpgp.org/vks/v1/by-keyid/%016X";

  public TrustSettings {
    named = List.copyOf(named);
    keyUrl(keyserver, 1);
  }

  /** All that is trusted now: what was named, then the content of both stores. */
  public List<TrustSource> sources() {
    List<TrustSource> sources = new ArrayList<>(named);
    sources.addAll(userStore.sources());
    sources.addAll(systemStore.sources());
    return sources;
  }

  public ValidationPolicy effectivePolicy() {
    if (policy != null) {
      return policy;
    }
    return sources().isEmpty() ? ValidationPolicy.VERIFY : ValidationPolicy.MANDATORY;
  }

  public URI keyUrl(long keyId) {
    return keyUrl(keyserver, keyId);
  }

  // Not String.format: it would choke on the percent-encoding in the rest of the URL.
  private static URI keyUrl(String template, long keyId) {
    String id = HexFormat.of().toHexDigits(keyId);
    String url = template.replace("%016X", id.toUpperCase(Locale.ROOT)).replace("%016x", id);
    try {
      if (!url.equals(template) && (url.startsWith("https://") || url.startsWith("http://"))) {
        return new URI(url.replace("%%", "%"));
      }
    } catch (URISyntaxException e) {
      // Reported below, without the exception's text, which repeats the URL and its secrets.
    }
    throw new BadInputException(
        "The key server "
            + Secrets.redactUrls(template)
            + " is not an http or https URL with %016X in place of the key id.\nSet --keyserver to a template such as "
            + DEFAULT_KEYSERVER);
  }
}
