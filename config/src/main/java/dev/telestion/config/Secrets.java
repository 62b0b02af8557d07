package dev.telestion.config;

import dev.telestion.common.KeyMaterial;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What counts as a secret, by its name or by its place in a URL. */
public final class Secrets {
  public static final String MASK = KeyMaterial.MASK;

  private static final String[] WORDS = {
    "password", "passphrase", "secret", "token", "credential", "apikey", "privatekey"
  };
  private static final Pattern AFTER_SCHEME =
      Pattern.compile("://(?:(?!,[a-z]{1,16}://)[^\\s\"<>])++");
  private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[[^]]*+]|[^:]*+)(:\\d*+)?");
  // What follows a query without being part of it: a pin, a service's name, a sentence's end.
  private static final Pattern QUERY_TAIL =
      Pattern.compile("(#(?:sha256|signer)=\\p{XDigit}++)?(::[\\w.-]++)?[.,:;)']{0,3}$");
  private static final Pattern BARE_LOGIN =
      Pattern.compile("^[^\\s:/@]++:(?!//)\\S+@(?=[^\\s@/]++(/\\S*+)?$)");

  // As NATS takes it. The port tells it from a mail address.
  private static final Pattern BARE_TOKEN =
      Pattern.compile("^[^\\s:/@]++@(?=[\\w.-]++:\\d++(,|$))");

  private Secrets() {}

  public static boolean isSecretName(String key) {
    StringBuilder letters = new StringBuilder();
    for (int i = 0; i < key.length(); i++) {
      if (Character.isLetter(key.charAt(i))) {
        letters.append(key.charAt(i));
      }
    }
    String name = letters.toString().toLowerCase(Locale.ROOT);
    for (String word : WORDS) {
      if (name.contains(word)) {
        return true;
      }
    }
    return false;
  }

  /** Masks user info and query values in every URL of the text, and in {@code user:pw@host}. */
  public static String redactUrls(String text) {
    if (text.contains("://")) {
      return AFTER_SCHEME
          .matcher(text)
          .replaceAll(url -> Matcher.quoteReplacement(redactAfterScheme(url.group())));
    }
    if (text.indexOf('@') < 0) {
      return text;
    }
    String withoutLogin = BARE_LOGIN.matcher(text).replaceFirst(MASK + "@");
    return BARE_TOKEN.matcher(withoutLogin).replaceFirst(MASK + "@");
  }

  /** The passwords in the text's URLs, which a client may quote without the URL around them. */
  static List<String> urlPasswords(String text) {
    List<String> passwords = new ArrayList<>();
    if (text.contains("://")) {
      for (Matcher urls = AFTER_SCHEME.matcher(text); urls.find(); ) {
        String url = urls.group();
        int colon = url.indexOf(':', 1);
        int at = endOfUserInfo(url);
        if (colon > 0 && colon < at) {
          passwords.add(url.substring(colon + 1, at));
        }
      }
    }
    return passwords;
  }

  private static String redactAfterScheme(String url) {
    int at = endOfUserInfo(url);
    String rest = at < 0 ? url : "://" + MASK + url.substring(at);
    int query = rest.indexOf('?') + 1;
    return query == 0 ? rest : rest.substring(0, query) + redactQuery(rest.substring(query));
  }

  private static int endOfUserInfo(String url) {
    int end = 3;
    while (end < url.length() && "/?#".indexOf(url.charAt(end)) < 0) {
      end++;
    }
    int at = url.lastIndexOf('@', end);
    // People leave '/', '?' or '#' in a password unescaped; what looks like a port then is none.
    boolean cutShort = at < 0 && !HOST_AND_PORT.matcher(url.substring(3, end)).matches();
    return cutShort ? url.lastIndexOf('@') : at;
  }

  private static String redactQuery(String query) {
    Matcher tail = QUERY_TAIL.matcher(query);
    int end = tail.find() ? tail.start() : query.length();
    StringJoiner masked = new StringJoiner("&", "", query.substring(end));
    for (String parameter : query.substring(0, end).split("&", -1)) {
      int equals = parameter.indexOf('=');
      boolean named = equals >= 0 && !parameter.endsWith("==") && equals < parameter.length() - 1;
      masked.add(
          parameter.isEmpty() ? "" : named ? parameter.substring(0, equals + 1) + MASK : MASK);
    }
    return masked.toString();
  }
}
