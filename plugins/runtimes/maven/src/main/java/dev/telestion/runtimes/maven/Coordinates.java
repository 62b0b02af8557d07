package dev.telestion.runtimes.maven;

import static java.util.Objects.requireNonNullElse;

import dev.telestion.archives.Archive;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.RefusedException;
import java.io.IOException;
import java.util.Map;
import java.util.Properties;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.maven.model.Model;
import org.apache.maven.model.Parent;
import org.apache.maven.model.io.DefaultModelReader;
import org.apache.maven.model.io.ModelReader;
import org.eclipse.aether.artifact.Artifact;

/**
 * A signature covers a file but not its name, so the file must say that it is the one asked for.
 */
final class Coordinates {
  private Coordinates() {}

  static boolean hasMoved(Artifact asked, Archive pom) {
    Model model = read(asked, pom);
    return model.getDistributionManagement() != null
        && model.getDistributionManagement().getRelocation() != null;
  }

  /**
   * Maven is asked only if the POM uses properties for them, since it may have to fetch a parent.
   */
  static void requireOfPom(Artifact asked, Archive pom, Dependencies maven) {
    Model model = read(asked, pom);
    Parent parent = requireNonNullElse(model.getParent(), new Parent());
    String named =
        String.join(
            ":",
            model.getGroupId() != null ? model.getGroupId() : parent.getGroupId(),
            model.getArtifactId(),
            model.getVersion() != null ? model.getVersion() : parent.getVersion());
    compare(asked, pom, named.contains("${") ? maven.coordinatesOf(asked) : named);
  }

  /** A signed jar without a POM must say itself what it is. */
  static void requireOfJar(Artifact asked, Archive jar, boolean hasPom) throws IOException {
    try (ZipFile zip = new ZipFile(jar.file().toFile())) {
      ZipEntry entry =
          zip.getEntry(
              "META-INF/maven/%s/%s/pom.properties"
                  .formatted(asked.getGroupId(), asked.getArtifactId()));
      if (entry != null) {
        Properties built = new Properties();
        built.load(zip.getInputStream(entry));
        compare(
            asked,
            jar,
            asked.getGroupId()
                + ":"
                + asked.getArtifactId()
                + ":"
                + built.getProperty("version", asked.getVersion()));
      } else if (!hasPom && jar.signer() != null) {
        throw new RefusedException(
            "Refused %s: it has no POM, and nothing in it says that it is %s. A signature does not cover a file's name.\nThe publisher must deploy a signed POM with it."
                .formatted(jar.location(), asked));
      }
    }
  }

  private static Model read(Artifact asked, Archive pom) {
    try {
      return new DefaultModelReader()
          .read(pom.file().toFile(), Map.of(ModelReader.IS_STRICT, false));
    } catch (IOException e) {
      throw new BadInputException(
          "The POM of " + asked + " is not valid: " + Failures.reason(e) + "\nTell its publisher.",
          e);
    }
  }

  private static void compare(Artifact asked, Archive file, String named) {
    String name = asked.getGroupId() + ":" + asked.getArtifactId() + ":";
    if (!named.equals(name + asked.getBaseVersion()) && !named.equals(name + asked.getVersion())) {
      throw new RefusedException(
          "Refused %s: it is %s, but %s was asked for.\nThe repository serves another release under this name. Tell whoever runs it."
              .formatted(file.location(), named, name + asked.getBaseVersion()));
    }
  }
}
