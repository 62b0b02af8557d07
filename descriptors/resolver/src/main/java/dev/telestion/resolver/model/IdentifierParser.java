package dev.telestion.resolver.model;

import dev.telestion.archives.ArchiveLocation.Demand;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.common.BadInputException;
import dev.telestion.common.http.Origin;
import dev.telestion.config.Secrets;
import dev.telestion.config.Spelling;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

final class IdentifierParser {
  private static final List<String> PREFIXES =
      List.of("service:", "https:", "http:", "java:", "js:", "maven:", "exec:");
  private static final String PIN = "#sha256=";
  private static final String SIGNER = "#signer=";

  private final String text;

  private IdentifierParser(String text) {
    this.text = text;
  }

  static Identifier parse(String text) {
    return new IdentifierParser(text.strip()).parse();
  }

  private Identifier parse() {
    if (text.isEmpty()) {
      throw new BadInputException(
          "The identifier is empty. Name a service, such as service:hello.");
    }
    for (int i = 0; i < text.length(); i++) {
      if (Character.isISOControl(text.charAt(i))) {
        throw new BadInputException(
            "The identifier holds a line break or other control character.");
      }
    }
    int colon = text.indexOf(':') + 1;
    String prefix = text.substring(0, colon).toLowerCase(Locale.ROOT);
    String rest = text.substring(colon);
    return switch (prefix) {
      case "service:" -> new Identifier.Service(serviceName(rest));
      case "http:", "https:" -> remote(prefix + rest);
      case "maven:" -> maven(rest);
      case "exec:" -> new Identifier.Exec(required(rest, "a program"));
      case "js:" -> new Identifier.Script(required(rest, "a script"));
      case "java:" ->
          rest.endsWith(".java") ? new Identifier.JavaSource(rest) : javaClass(rest, "");
      default -> unprefixed(prefix);
    };
  }

  private Identifier unprefixed(String prefix) {
    if (text.startsWith("//", prefix.length()) && !prefix.isEmpty()) {
      throw bad("archives come over https:// or http://, or from a local path");
    }
    Parts parts = split(text);
    String file = parts.location().toLowerCase(Locale.ROOT);
    if (file.endsWith(".zip") || file.endsWith(".jar")) {
      return new Identifier.LocalArchive(parts.location(), parts.demand(), parts.service());
    }
    if (parts.location().equals(text)) {
      if (file.endsWith(".json")) {
        return new Identifier.DescriptorFile(text);
      } else if (text.endsWith(".java")) {
        return new Identifier.JavaSource(text);
      } else if (file.endsWith(".js")) {
        return new Identifier.Script(text);
      } else if (file.endsWith(".py")) {
        throw bad(
            "a Python script runs as a program. Write a descriptor such as {\"main\": \"exec:python3\", \"args\": [\""
                + text
                + "\"]}, or make it executable and run exec:./"
                + text);
      }
    }
    return javaClass(text, prefix);
  }

  private Identifier javaClass(String name, String prefix) {
    for (String part : name.split("\\.", -1)) {
      boolean valid = !part.isEmpty() && Character.isJavaIdentifierStart(part.charAt(0));
      for (int i = 1; valid && i < part.length(); i++) {
        valid = Character.isJavaIdentifierPart(part.charAt(i));
      }
      if (!valid) {
        String foreign = OtherLanguages.explain(name);
        if (foreign != null) {
          throw new BadInputException(foreign);
        }
        String hint =
            text.matches("[\\w.-]+")
                ? " Did you mean service:" + text + "?"
                : prefix.isEmpty() ? "" : Spelling.suggestion(prefix, PREFIXES);
        throw new BadInputException(
            quoted()
                + " is not an identifier."
                + hint
                + "\nUse service:NAME, https://host/x.zip::NAME, a .json, .zip, .jar, .java or .js"
                + " file, a class name, maven:GROUP:ARTIFACT:VERSION::NAME or exec:PROGRAM.");
      }
    }
    return new Identifier.JavaClass(name);
  }

  private Identifier remote(String spelled) {
    Parts parts = split(spelled);
    try {
      URI url = new URI(parts.location().replace(" ", "%20"));
      try {
        var unused = Origin.of(url);
      } catch (IllegalArgumentException e) {
        throw bad("the URL has no valid host and port");
      }
      if (url.getRawFragment() != null) {
        throw bad("only one of #sha256=HEX and #signer=FINGERPRINT may follow the URL");
      }
      return new Identifier.RemoteArchive(
          URI.create(url.toASCIIString()), parts.demand(), parts.service());
    } catch (URISyntaxException e) {
      throw bad("the URL is malformed (" + e.getReason().toLowerCase(Locale.ROOT) + ")");
    }
  }

  private Identifier maven(String coordinates) {
    Parts parts = split(coordinates);
    String[] fields = parts.location().split(":", -1);
    boolean valid = fields.length == 3 && parts.demand().equals(Demand.NONE);
    for (String field : fields) {
      valid &= field.matches("\\w[\\w.+-]*") && !field.contains("..");
    }
    if (!valid) {
      throw bad("write maven:GROUP:ARTIFACT:VERSION::NAME, with one exact version");
    }
    return new Identifier.MavenArtifact(fields[0], fields[1], fields[2], parts.service());
  }

  private record Parts(String location, Demand demand, @Nullable String service) {}

  private Parts split(String spelled) {
    int separator = spelled.lastIndexOf("::");
    // The "::" of an IPv6 address is followed by its closing bracket.
    boolean named = separator >= 0 && spelled.indexOf(']', separator) < 0;
    String location = named ? spelled.substring(0, separator) : spelled;
    String service = named ? serviceName(spelled.substring(separator + 2)) : null;
    int pinStart = location.lastIndexOf(PIN);
    int signerStart = location.lastIndexOf(SIGNER);
    if (signerStart >= 0) {
      Fingerprint signer =
          Fingerprint.parse(location.substring(signerStart + SIGNER.length()))
              .filter(given -> pinStart < 0)
              .orElseThrow(
                  () -> bad("#signer= takes a key's full fingerprint, and no #sha256= beside it"));
      return new Parts(location.substring(0, signerStart), new Demand(null, signer), service);
    } else if (pinStart < 0) {
      return new Parts(location, Demand.NONE, service);
    }
    String pin = location.substring(pinStart + PIN.length()).toLowerCase(Locale.ROOT);
    if (!pin.matches("[0-9a-f]{64}")) {
      throw bad("#sha256= takes the 64 hex digits that sha256sum prints");
    }
    return new Parts(location.substring(0, pinStart), new Demand(pin, null), service);
  }

  private String serviceName(String name) {
    if (required(name, "a service's name").contains(PIN) || name.contains(SIGNER)) {
      throw bad("the pin or signer goes before the name: URL#sha256=HEX::NAME");
    }
    for (String step : name.split("/", -1)) {
      if (step.isEmpty() || step.equals("..")) {
        throw bad("a service's name cannot leave the service path; name the .json file instead");
      }
    }
    return name;
  }

  private String required(String value, String what) {
    if (value.isEmpty()) {
      throw bad(what + " is missing at its end");
    }
    return value;
  }

  private BadInputException bad(String problem) {
    return new BadInputException("Bad identifier " + quoted() + ": " + problem + ".");
  }

  private String quoted() {
    return '"' + Secrets.redactUrls(text.replace(" ", "%20")).replace("%20", " ") + '"';
  }
}
