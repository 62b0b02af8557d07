package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.archives.testing.Tool;
import dev.telestion.archives.testing.Zips;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** Services for the tests, compiled as their authors would: against the installed launcher. */
final class Classes {
  private static final Map<String, Map<String, byte[]>> COMPILED = new ConcurrentHashMap<>();

  private Classes() {}

  /** The class files of {@code Beacon}, which reports this release; "faulty" does not start. */
  static Map<String, byte[]> beacon(String release) {
    return compile("Beacon", beaconSource(release));
  }

  static String beaconSource(String release) {
    return source("Beacon").replace("RELEASE_GOES_HERE", release);
  }

  static String source(String simpleName) {
    try (InputStream in =
        Classes.class.getResourceAsStream(
            (simpleName.startsWith("/") ? "" : "/services/") + simpleName + ".java")) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An archive with the service {@code beacon}. */
  static byte[] beaconZip(String release) {
    return zip(beacon(release), Map.of("beacon.json", "{\"main\": \"Beacon\"}"));
  }

  static byte[] zip(Map<String, byte[]> files, Map<String, String> texts) {
    Map<String, byte[]> entries = new HashMap<>(files);
    texts.forEach((name, text) -> entries.put(name, text.getBytes(UTF_8)));
    return Zips.of(entries);
  }

  /** The class files by their paths. */
  static Map<String, byte[]> compile(String simpleName, String source) {
    return COMPILED.computeIfAbsent(
        source, key -> javac(simpleName, source, Lab.DIST.resolve("lib/telestion.jar").toString()));
  }

  static Map<String, byte[]> javac(String simpleName, String source, String classPath) {
    Path folder = Tool.sharedFolder(unused -> {});
    Path file = Tool.write(folder.resolve(simpleName + ".java"), source.getBytes(UTF_8));
    Path out = folder.resolve("out");
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int code =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                errors,
                "-proc:none",
                "-cp",
                classPath,
                "-d",
                out.toString(),
                file.toString());
    assertThat(code).as(errors.toString(UTF_8)).isZero();
    Map<String, byte[]> classes = new HashMap<>();
    try (Stream<Path> files = Files.walk(out)) {
      for (Path compiled : files.filter(Files::isRegularFile).toList()) {
        classes.put(out.relativize(compiled).toString(), Files.readAllBytes(compiled));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Map.copyOf(classes);
  }
}
