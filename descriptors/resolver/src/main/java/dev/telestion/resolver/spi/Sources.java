package dev.telestion.resolver.spi;

import static java.util.Objects.requireNonNull;

import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.common.StartException;
import dev.telestion.config.TextDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A source or script, and the way to the files around it.
 *
 * @param main absolute and normal
 * @param archive the unpacked archive that holds it, beyond which there is nothing to read
 * @param inputs learns of each file and folder whose change calls for a reload, before it is read
 */
public record Sources(Path main, @Nullable Path archive, Consumer<Path> inputs) {
  private static final int MAX_BYTES = 32 << 20;

  public Path folder() {
    return requireNonNull(main.getParent());
  }

  public boolean allows(Path path) {
    return archive == null || path.normalize().startsWith(archive);
  }

  /** The file's name in messages. */
  public String nameOf(Path file) {
    Path base = archive != null ? archive : Path.of("").toAbsolutePath();
    return (file.startsWith(base) ? base.relativize(file) : file).toString();
  }

  /** The names in a folder that end with the suffix, sorted, without the hidden ones. */
  public List<String> list(Path folder, String suffix) {
    String[] names =
        allows(folder)
            ? folder.toFile().list((parent, name) -> name.endsWith(suffix) && !name.startsWith("."))
            : null;
    return names == null ? List.of() : Stream.of(names).sorted().toList();
  }

  /** The text, in whichever Unicode encoding it was saved. */
  public String read(Path file) {
    inputs.accept(file);
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new StartException(
            nameOf(file) + " is larger than 32 MiB, the limit for a source or script.");
      }
      return TextDecoder.decode(bytes, nameOf(file));
    } catch (BadInputException e) {
      throw new StartException(String.valueOf(e.getMessage()), e);
    } catch (IOException e) {
      throw new StartException("Cannot read " + nameOf(file) + ": " + Failures.reason(e) + ".", e);
    }
  }
}
