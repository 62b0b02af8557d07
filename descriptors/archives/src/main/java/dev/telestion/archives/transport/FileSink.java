package dev.telestion.archives.transport;

import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.BackgroundTask;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** Writes a download to a file, and hashes it on the way. */
public class FileSink implements Sink, AutoCloseable {
  /** The disk writes one such stretch while the next arrives, so little is left for the end. */
  private static final int STRETCH = 16 << 20;

  private final Path path;
  private final RandomAccessFile file;
  private final MessageDigest digest;
  private Validators resumesWith;
  private long size;
  private @Nullable BackgroundTask<?> flush;

  /** Appends to the bytes that the file holds, which came with the given validators. */
  public FileSink(Path path, Validators resumesWith) throws IOException {
    this.path = path;
    this.resumesWith = resumesWith;
    this.size = path.toFile().length();
    this.digest = size > 0 ? HashedFile.sha256Of(path) : HashedFile.newSha256();
    this.file = new RandomAccessFile(path.toFile(), "rw");
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public Validators resumesWith() {
    return resumesWith;
  }

  @Override
  public void restart(Validators validators) throws IOException {
    // After any truncation, ext4 writes the whole file out as it is closed.
    if (file.length() > 0) {
      file.setLength(0);
    }
    digest.reset();
    resumesWith = validators;
    size = 0;
  }

  @Override
  public void write(byte[] bytes, int length) throws IOException {
    if (size % STRETCH + length >= STRETCH && (flush == null || flush.isDone())) {
      awaitFlush();
      FileDescriptor descriptor = file.getFD();
      flush =
          new BackgroundTask<>(
              "flush",
              () -> {
                descriptor.sync();
                return path;
              });
    }
    // A write that has failed may be tried again.
    file.seek(size);
    file.write(bytes, 0, length);
    digest.update(bytes, 0, length);
    size += length;
  }

  private void awaitFlush() throws IOException {
    if (flush != null) {
      flush.await();
    }
  }

  /** Ends the download, and returns the digest that has seen it all. */
  public MessageDigest moveTo(Path name) throws IOException {
    awaitFlush();
    Files.move(path, name, StandardCopyOption.REPLACE_EXISTING);
    return digest;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
