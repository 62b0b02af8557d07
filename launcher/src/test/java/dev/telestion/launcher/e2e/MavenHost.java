package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.archives.testing.GnuPg;
import dev.telestion.archives.testing.WebHost;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A Maven repository on a test's web host. Everything in it is of the group org.example. */
record MavenHost(WebHost host) {
  static String path(String name, String version, String extension) {
    return "/org/example/%1$s/%2$s/%1$s-%2$s.%3$s".formatted(name, version, extension);
  }

  static String dependency(String name, String version, String more) {
    return "<dependency><groupId>org.example</groupId><artifactId>%s</artifactId><version>%s</version>%s</dependency>"
        .formatted(name, version, more);
  }

  static byte[] pom(String name, String version, String more) {
    return "<project><modelVersion>4.0.0</modelVersion><groupId>org.example</groupId><artifactId>%s</artifactId><version>%s</version>%s</project>"
        .formatted(name, version, more)
        .getBytes(UTF_8);
  }

  /** Unsigned if the key is null. */
  void publish(String name, String version, byte[] jar, String morePom, GnuPg key) {
    serve(path(name, version, "jar"), jar, key);
    serve(path(name, version, "pom"), pom(name, version, morePom), key);
  }

  void serve(String path, byte[] content, GnuPg key) {
    host.serve(path, content);
    try {
      host.serve(
          path + ".sha1",
          (HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(content))
                  + "  file\n")
              .getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
    if (key != null) {
      host.serve(path + ".asc", key.sign(content));
    }
  }
}
