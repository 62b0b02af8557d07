package dev.telestion.runtimes.maven;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.common.BadInputException;
import dev.telestion.common.http.Login;
import dev.telestion.common.http.Origin;
import io.vertx.core.net.ProxyOptions;
import io.vertx.core.net.ProxyType;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.model.building.DefaultModelProcessor;
import org.apache.maven.model.io.DefaultModelReader;
import org.apache.maven.model.superpom.DefaultSuperPomProvider;
import org.apache.maven.settings.Mirror;
import org.apache.maven.settings.Proxy;
import org.apache.maven.settings.Server;
import org.apache.maven.settings.Settings;
import org.apache.maven.settings.building.DefaultSettingsBuilderFactory;
import org.apache.maven.settings.building.DefaultSettingsBuildingRequest;
import org.apache.maven.settings.building.SettingsBuildingException;
import org.apache.maven.settings.building.SettingsProblem;
import org.apache.maven.settings.crypto.DefaultSettingsDecrypter;
import org.apache.maven.settings.crypto.DefaultSettingsDecryptionRequest;
import org.apache.maven.settings.crypto.SettingsDecryptionResult;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.util.repository.DefaultMirrorSelector;
import org.eclipse.aether.util.repository.DefaultProxySelector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonatype.plexus.components.cipher.DefaultPlexusCipher;
import org.sonatype.plexus.components.sec.dispatcher.DefaultSecDispatcher;

/** The mirrors, logins and proxies in the user's {@code ~/.m2/settings.xml}. */
final class UserSettings {
  private static final Logger LOG = LoggerFactory.getLogger(UserSettings.class);
  private static final Pattern WITH_ID = Pattern.compile("([\\w.-]+)::(.+)");

  private final Path file;
  private final Settings settings;

  UserSettings(Map<String, String> environment) {
    file =
        Path.of(
            environment.getOrDefault("HOME", System.getProperty("user.home")),
            ".m2",
            "settings.xml");
    Properties properties = new Properties();
    properties.putAll(System.getProperties());
    environment.forEach((name, value) -> properties.put("env." + name, value));
    try {
      settings =
          new DefaultSettingsBuilderFactory()
              .newInstance()
              .build(
                  new DefaultSettingsBuildingRequest()
                      .setUserSettingsFile(file.toFile())
                      .setSystemProperties(properties))
              .getEffectiveSettings();
    } catch (SettingsBuildingException e) {
      SettingsProblem problem =
          e.getProblems().stream()
              .filter(found -> found.getSeverity() != SettingsProblem.Severity.WARNING)
              .findFirst()
              .orElseThrow();
      // The parser's own message quotes the text before the place, which may be a password.
      throw new BadInputException(
          problem.getLineNumber() > 0
              ? file
                  + ":"
                  + problem.getLineNumber()
                  + ":"
                  + problem.getColumnNumber()
                  + ": this is not valid in Maven's settings. Correct it."
              : file + ": " + problem.getMessage());
    }
  }

  /** Those that the operator names, or else Maven Central; each replaced by its mirror. */
  List<Repository> repositories(List<String> named) {
    DefaultMirrorSelector mirrors = new DefaultMirrorSelector();
    for (Mirror mirror : settings.getMirrors()) {
      mirrors.add(
          mirror.getId(),
          mirror.getUrl(),
          "default",
          false,
          mirror.isBlocked(),
          mirror.getMirrorOf(),
          mirror.getMirrorOfLayouts());
    }
    List<Repository> repositories = new ArrayList<>();
    for (Repository wanted :
        named.isEmpty() ? List.of(central()) : named.stream().map(this::parse).toList()) {
      RemoteRepository mirror = wanted.isFolder() ? null : mirrors.getMirror(wanted.forMaven());
      if (mirror != null && mirror.isBlocked()) {
        throw new BadInputException(
            "The mirror "
                + mirror.getId()
                + " in "
                + file
                + " blocks the repository "
                + wanted
                + ".");
      }
      repositories.add(mirror == null ? wanted : Repository.of(mirror.getId(), mirror.getUrl()));
    }
    return repositories.stream().distinct().toList();
  }

  /**
   * The login of the server with the repository's id. Another repository on its host may have
   * another.
   */
  Map<Origin, Login> login(Repository repository) {
    Server server = repository.isFolder() ? null : settings.getServer(repository.id());
    Map<String, String> headers = server == null ? new HashMap<>() : httpHeaders(server);
    if (server == null || (server.getUsername() == null && headers.isEmpty())) {
      return Map.of();
    }
    Origin origin = Origin.of(repository.url());
    if (!origin.https()) {
      LOG.warn("The login for {} in {} is not sent: logins go only over https.", repository, file);
    }
    if (server.getUsername() != null) {
      Server plain =
          decrypt(new DefaultSettingsDecryptionRequest(server), "server " + server.getId())
              .getServer();
      Login.basic(plain.getUsername(), requireNonNullElse(plain.getPassword(), ""))
          .headers()
          .forEach(headers::putIfAbsent);
    }
    return Map.of(origin, new Login(headers));
  }

  /** GitLab and others take their token this way. */
  private Map<String, String> httpHeaders(Server server) {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Xpp3Dom list =
        server.getConfiguration() instanceof Xpp3Dom configuration
            ? configuration.getChild("httpHeaders")
            : null;
    for (Xpp3Dom header : list == null ? new Xpp3Dom[0] : list.getChildren()) {
      String name = header.getChild("name") == null ? null : header.getChild("name").getValue();
      String value = header.getChild("value") == null ? null : header.getChild("value").getValue();
      if (name == null || value == null || !Login.isValidHeader(name, value)) {
        throw new BadInputException(
            file
                + ": each of the httpHeaders of the server "
                + server.getId()
                + " needs a name and a value that are valid in HTTP.");
      }
      headers.put(name, value);
    }
    return headers;
  }

  Optional<ProxyOptions> proxyFor(Origin origin) {
    RemoteRepository host = new RemoteRepository.Builder("", "default", origin.toString()).build();
    // As in Maven, a proxy for http also serves https, unless that has its own.
    List<Proxy> active = settings.getProxies().stream().filter(Proxy::isActive).toList();
    DefaultProxySelector selector = new DefaultProxySelector();
    Map<org.eclipse.aether.repository.Proxy, Proxy> originals = new HashMap<>();
    for (Proxy proxy : active) {
      var candidate =
          new org.eclipse.aether.repository.Proxy(
              proxy.getProtocol(), proxy.getHost(), proxy.getPort());
      selector.add(candidate, proxy.getNonProxyHosts());
      originals.putIfAbsent(candidate, proxy);
    }
    return Optional.ofNullable(selector.getProxy(host))
        .map(originals::get)
        .map(
            proxy -> {
              Proxy plain =
                  decrypt(new DefaultSettingsDecryptionRequest(proxy), "proxy " + proxy.getId())
                      .getProxy();
              return new ProxyOptions()
                  .setType(ProxyType.HTTP)
                  .setHost(plain.getHost())
                  .setPort(plain.getPort())
                  .setUsername(plain.getUsername())
                  .setPassword(plain.getPassword());
            });
  }

  /** Without an id, it has that of a profile's repository with its URL, or else its host's name. */
  private Repository parse(String text) {
    Matcher withId = WITH_ID.matcher(text);
    URI url = Repository.of("", withId.matches() ? withId.group(2) : text).url();
    var declared =
        settings.getProfiles().stream()
            .flatMap(profile -> profile.getRepositories().stream())
            .filter(known -> known.getUrl().replaceFirst("/*$", "/").equals(url.toString()))
            .findFirst();
    return new Repository(
        withId.matches()
            ? withId.group(1)
            : declared
                .map(known -> known.getId())
                .orElse(requireNonNullElse(url.getHost(), "folder")),
        url,
        declared.map(known -> known.getReleases()).map(policy -> policy.isEnabled()).orElse(true),
        declared.map(known -> known.getSnapshots()).map(policy -> policy.isEnabled()).orElse(true));
  }

  private SettingsDecryptionResult decrypt(
      DefaultSettingsDecryptionRequest request, String subject) {
    Path security = file.resolveSibling("settings-security.xml");
    SettingsDecryptionResult result =
        new DefaultSettingsDecrypter(
                new DefaultSecDispatcher(new DefaultPlexusCipher(), Map.of(), security.toString()))
            .decrypt(request);
    if (!result.getProblems().isEmpty()) {
      // Maven does the same: a plain password may hold braces.
      LOG.warn(
          "The password of the {} in {} does not decrypt with {}, and is used as it is written.",
          subject,
          file,
          security);
    }
    return result;
  }

  /** As Maven's own super POM has it. */
  private static Repository central() {
    var central =
        new DefaultSuperPomProvider()
            .setModelProcessor(new DefaultModelProcessor().setModelReader(new DefaultModelReader()))
            .getSuperModel("4.0.0")
            .getRepositories()
            .get(0);
    return new Repository(
        central.getId(),
        Repository.of("", central.getUrl()).url(),
        /* hasReleases= */ true,
        central.getSnapshots().isEnabled());
  }
}
