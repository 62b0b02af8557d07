package dev.telestion.archives.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Runs the programs that the tests hold our work against. */
public final class Tool {
  private Tool() {}

  /** Returns stdout, and fails the test unless the exit code is 0. */
  public static byte[] run(Path folder, byte[] input, List<String> command) {
    try {
      Path in = Files.write(Files.createTempFile(folder, ".in", ""), input);
      Path errors = Files.createTempFile(folder, ".err", "");
      Process process =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectInput(in.toFile())
              .redirectError(errors.toFile())
              .start();
      byte[] output = process.getInputStream().readAllBytes();
      assertThat(process.waitFor())
          .as("%s: %s", command, Files.readString(errors, ISO_8859_1))
          .isZero();
      Files.delete(in);
      Files.delete(errors);
      return output;
    } catch (IOException | InterruptedException e) {
      throw new AssertionError("Cannot run " + command, e);
    }
  }

  public static byte[] run(Path folder, String commandLine) {
    return run(folder, new byte[0], List.of(commandLine.split(" ")));
  }

  /** A folder that lasts as long as the JVM, for what is too slow to make for each test. */
  public static Path sharedFolder(Consumer<Path> beforeDeletion) {
    try {
      Path folder = Files.createTempDirectory("telestion-test");
      Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(folder, beforeDeletion)));
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void delete(Path folder, Consumer<Path> before) {
    try {
      before.accept(folder);
      Folders.delete(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Path write(Path file, byte[] content) {
    try {
      Files.createDirectories(file.getParent());
      return Files.write(file, content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
