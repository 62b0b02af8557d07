package dev.telestion.archives;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.common.http.Origin;
import dev.telestion.config.Secrets;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where an archive is. {@code toString} is safe to show. */
public sealed interface ArchiveLocation {
  Demand demand();

  /** The URL under which the cache keeps its versions and its signer, if it does. */
  Optional<URI> recordedAs();

  /** The archive of this name on the same host or in the same folder. */
  ArchiveLocation beside(String name, Demand demand);

  default @Nullable String pin() {
    return demand().sha256();
  }

  /**
   * What an identifier asks of the archive after its {@code #}. {@code toString} spells that.
   *
   * @param sha256 in lower-case hex
   * @param signer the one key whose signature counts
   */
  record Demand(@Nullable String sha256, @Nullable Fingerprint signer) {
    public static final Demand NONE = new Demand(null, null);

    /**
     * An archive is held to the signer of the one that names it, unless it has a demand of its own.
     */
    Demand orSignerOf(Demand outer) {
      return sha256 == null && signer == null ? new Demand(null, outer.signer) : this;
    }

    @Override
    public String toString() {
      return sha256 != null ? "#sha256=" + sha256 : signer != null ? "#signer=" + signer : "";
    }
  }

  /**
   * An http or https URL, without its fragment.
   *
   * @param series the URL under which its versions are recorded. It differs if each has a file of
   *     its own, as the builds of a Maven snapshot do.
   */
  record Remote(URI url, Demand demand, URI series) implements ArchiveLocation {
    public Remote(URI url, Demand demand) {
      this(url, demand, url);
    }

    @Override
    public Optional<URI> recordedAs() {
      return Optional.of(series);
    }

    /** The query stays, as it does for a signature, since it may be what grants access. */
    @Override
    public ArchiveLocation beside(String name, Demand asked) {
      String path = Origin.path(url);
      String file = URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("%7E", "~");
      String query = url.getRawQuery() == null ? "" : "?" + url.getRawQuery();
      return new Remote(
          URI.create(
              url.getScheme()
                  + "://"
                  + url.getRawAuthority()
                  + path.substring(0, path.lastIndexOf('/') + 1)
                  + file
                  + query),
          asked);
    }

    @Override
    public String toString() {
      return Secrets.redactUrls(series.toString());
    }
  }

  sealed interface OnDisk extends ArchiveLocation {
    Path file();
  }

  /** The series is as for {@link Remote}. */
  record Local(Path file, Demand demand, Path series) implements OnDisk {
    public Local(Path file, Demand demand) {
      this(file, demand, file);
    }

    @Override
    public Optional<URI> recordedAs() {
      return Optional.of(series.toAbsolutePath().normalize().toUri());
    }

    @Override
    public ArchiveLocation beside(String name, Demand asked) {
      return new Local(file.resolveSibling(name), asked);
    }

    @Override
    public String toString() {
      return series.toString();
    }
  }

  /**
   * A file in another archive. It is a part of that archive's version, and has no record itself.
   *
   * @param triedBefore whether that version has been run here
   */
  record Inner(Path file, String name, Demand demand, boolean triedBefore) implements OnDisk {
    @Override
    public Optional<URI> recordedAs() {
      return Optional.empty();
    }

    @Override
    public ArchiveLocation beside(String other, Demand asked) {
      return new Inner(file.resolveSibling(other), other + " beside " + name, asked, triedBefore);
    }

    @Override
    public String toString() {
      return name;
    }
  }
}
