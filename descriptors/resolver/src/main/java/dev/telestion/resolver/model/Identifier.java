package dev.telestion.resolver.model;

import dev.telestion.archives.ArchiveLocation.Demand;
import dev.telestion.common.BadInputException;
import dev.telestion.config.Secrets;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** What to run. {@code toString} is its spelling with secrets masked. */
public sealed interface Identifier {
  /**
   * Reads an identifier from the command line or a descriptor's {@code main}.
   *
   * @throws BadInputException if the text is none
   */
  static Identifier parse(String text) {
    return IdentifierParser.parse(text);
  }

  record Service(String name) implements Identifier {
    @Override
    public String toString() {
      return "service:" + name;
    }
  }

  record DescriptorFile(String path) implements Identifier {
    @Override
    public String toString() {
      return path;
    }
  }

  /** Something that holds descriptors and code. */
  sealed interface Packaged extends Identifier {
    /** The service in it; null for the one that its manifest names. */
    @Nullable String service();
  }

  record RemoteArchive(URI url, Demand demand, @Nullable String service) implements Packaged {
    @Override
    public String toString() {
      return spell(Secrets.redactUrls(url.toString()) + demand, service);
    }
  }

  record LocalArchive(String path, Demand demand, @Nullable String service) implements Packaged {
    @Override
    public String toString() {
      return spell(path + demand, service);
    }

    /** The NAME.zip of a path that is just ../NAME.zip. */
    public @Nullable String neighbour() {
      return path.startsWith("../") && path.lastIndexOf('/') == 2 && !path.contains("\\")
          ? path.substring(3)
          : null;
    }
  }

  record MavenArtifact(String group, String artifact, String version, @Nullable String service)
      implements Packaged {
    @Override
    public String toString() {
      return spell("maven:" + group + ":" + artifact + ":" + version, service);
    }
  }

  record JavaClass(String name) implements Identifier {
    @Override
    public String toString() {
      return name;
    }
  }

  record JavaSource(String path) implements Identifier {
    @Override
    public String toString() {
      return path;
    }
  }

  record Script(String path) implements Identifier {
    @Override
    public String toString() {
      return path;
    }
  }

  record Exec(String program) implements Identifier {
    @Override
    public String toString() {
      return "exec:" + program;
    }
  }

  private static String spell(String location, @Nullable String service) {
    return location + (service == null ? "" : "::" + service);
  }
}
