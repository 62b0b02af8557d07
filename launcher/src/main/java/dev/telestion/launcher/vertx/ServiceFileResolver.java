package dev.telestion.launcher.vertx;

import dev.telestion.archives.ZipContent;
import dev.telestion.common.Failures;
import dev.telestion.resolver.loading.ServiceClassLoader;
import io.vertx.core.VertxException;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.file.impl.FileResolverImpl;
import io.vertx.core.impl.VertxBuilder;
import io.vertx.core.spi.VertxServiceProvider;
import io.vertx.core.spi.file.FileResolver;
import java.io.File;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Finds each service its own files. Vert.x alone keeps one cache by name for all class loaders. Its
 * resolver serves for the launcher's files, and is made on first use, since that sets up the JDK's
 * secure random numbers, which is slow, and a folder that every crash leaves behind.
 */
public final class ServiceFileResolver implements FileResolver {
  private final FileSystemOptions options;
  private @Nullable FileResolver launchers;

  ServiceFileResolver(FileSystemOptions options) {
    this.options = options;
  }

  /** Vert.x finds this on the class path, so that no instance needs room on a disk to start. */
  public static final class Provider implements VertxServiceProvider {
    @Override
    public void init(VertxBuilder builder) {
      if (builder.fileResolver() == null) {
        builder.fileResolver(new ServiceFileResolver(builder.options().getFileSystemOptions()));
      }
    }
  }

  @Override
  public File resolveFile(String name) {
    File plain = new File(name);
    if (plain.isAbsolute()) {
      return plain;
    }
    String base = System.getProperty("vertx.cwd");
    if (new File(base, name).exists() || !options.isClassPathResolvingEnabled()) {
      return new File(base, name);
    }
    ServiceClassLoader loader =
        ServiceClassLoader.nearest(Thread.currentThread().getContextClassLoader());
    try {
      String inner = plain.toPath().normalize().toString();
      Path own = loader == null || ZipContent.leadsOutside(inner) ? null : loader.findFile(inner);
      return own != null
          ? own.toFile()
          : getClass().getClassLoader().getResource(inner) == null
              ? new File(base, name)
              : launchers().resolveFile(name);
    } catch (InvalidPathException e) {
      return plain;
    } catch (IOException e) {
      throw new VertxException("Cannot extract " + name + ": " + Failures.reason(e), e);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    if (launchers != null) {
      launchers.close();
    }
  }

  private synchronized FileResolver launchers() {
    if (launchers == null) {
      launchers = new FileResolverImpl(options);
    }
    return launchers;
  }
}
