package dev.telestion.resolver.lookup;

import dev.telestion.archives.ZipContent;
import dev.telestion.common.BadInputException;
import dev.telestion.common.Failures;
import dev.telestion.config.JsonText;
import dev.telestion.resolver.loading.LauncherResources;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Path;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** A JSON file that was found. */
public sealed interface JsonResource {
  /** Its name in messages. */
  String name();

  /** The same for two resources exactly if they are the same file. */
  String key();

  @Nullable Object readJson();

  record OnDisk(Path file, String name) implements JsonResource {
    @Override
    public String key() {
      return file.toAbsolutePath().normalize().toString();
    }

    @Override
    public @Nullable Object readJson() {
      return JsonText.read(file);
    }
  }

  record InZip(Path zip, String entry, String name) implements JsonResource {
    @Override
    public String key() {
      return zip + "!" + entry;
    }

    @Override
    public @Nullable Object readJson() {
      try (ZipFile open = new ZipFile(zip.toFile())) {
        return JsonText.read(open.getInputStream(ZipContent.behindLinks(open, entry)), name);
      } catch (IOException e) {
        throw unreadable(name, e);
      }
    }
  }

  record Bundled(URL url, String name) implements JsonResource {
    @Override
    public String key() {
      return url.toString();
    }

    @Override
    public @Nullable Object readJson() {
      try (InputStream in = LauncherResources.open(url)) {
        return JsonText.read(in, name);
      } catch (IOException e) {
        throw unreadable(name, e);
      }
    }
  }

  private static BadInputException unreadable(String name, IOException cause) {
    return new BadInputException(
        "Cannot read " + name + ": " + Failures.reason(cause) + ".", cause);
  }
}
