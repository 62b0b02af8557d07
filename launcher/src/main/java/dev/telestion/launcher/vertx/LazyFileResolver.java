package dev.telestion.launcher.vertx;

import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.file.impl.FileResolverImpl;
import io.vertx.core.spi.file.FileResolver;
import java.io.File;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Vert.x's own file resolver, made on first use. Making it sets up the JDK's secure random numbers,
 * which is slow, and a folder in /tmp, which every crash leaves behind.
 */
final class LazyFileResolver implements FileResolver {
  private @Nullable FileResolver resolver;

  @Override
  public File resolveFile(String name) {
    return resolver().resolveFile(name);
  }

  @Override
  public synchronized void close() throws IOException {
    if (resolver != null) {
      resolver.close();
    }
  }

  private synchronized FileResolver resolver() {
    if (resolver == null) {
      resolver = new FileResolverImpl(new FileSystemOptions());
    }
    return resolver;
  }
}
