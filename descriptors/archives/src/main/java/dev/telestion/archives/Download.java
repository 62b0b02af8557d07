package dev.telestion.archives;

import dev.telestion.archives.cache.PartialDownload;
import dev.telestion.archives.transport.Sink;
import dev.telestion.archives.transport.Validators;
import dev.telestion.archives.trust.HashedFile;
import dev.telestion.common.BackgroundTask;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;

/** Writes a download to disk and hashes it on the way. */
final class Download implements Sink, AutoCloseable {
  private final PartialDownload partial;
  private final BackgroundTask<?> companion;
  private final RandomAccessFile file;
  private final MessageDigest digest;
  private Validators resumesWith;
  private long size;
  private boolean inherited;

  /** Carries on with what the partial holds, and stops as soon as the companion fails. */
  Download(PartialDownload partial, BackgroundTask<?> companion) throws IOException {
    this.partial = partial;
    this.companion = companion;
    this.resumesWith = partial.resumesWith();
    this.size = partial.file().toFile().length();
    this.inherited = size > 0;
    this.digest = inherited ? HashedFile.sha256Of(partial.file()) : HashedFile.newSha256();
    this.file = new RandomAccessFile(partial.file().toFile(), "rw");
    file.seek(size);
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
    partial.note(validators);
    digest.reset();
    resumesWith = validators;
    size = 0;
    inherited = false;
  }

  @Override
  public void write(byte[] bytes, int length) throws IOException {
    file.write(bytes, 0, length);
    digest.update(bytes, 0, length);
    size += length;
    companion.failFast();
  }

  /** Whether it starts with bytes that an earlier run left, which a power cut may have harmed. */
  boolean isInherited() {
    return inherited;
  }

  HashedFile finish(Path name) throws IOException {
    return new HashedFile(Files.move(partial.file(), name), digest);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
