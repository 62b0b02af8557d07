package dev.telestion.runtimes.maven;

import dev.telestion.archives.transport.Sink;
import dev.telestion.archives.transport.Validators;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;

/** A download on its way to the disk. */
final class FileSink implements Sink, AutoCloseable {
  private final RandomAccessFile file;
  private Validators resumesWith = Validators.NONE;
  private long size;

  FileSink(Path path) throws IOException {
    file = new RandomAccessFile(path.toFile(), "rw");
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
    file.setLength(0);
    resumesWith = validators;
    size = 0;
  }

  @Override
  public void write(byte[] bytes, int length) throws IOException {
    file.write(bytes, 0, length);
    size += length;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
