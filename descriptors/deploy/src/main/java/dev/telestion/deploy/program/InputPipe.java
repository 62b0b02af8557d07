package dev.telestion.deploy.program;

import dev.telestion.common.Folders;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A program's stdin, with a second reading end that shows how much the program has left in it.
 * Without that end, which Linux denies for a program with raised privileges, all looks read.
 */
final class InputPipe implements AutoCloseable {
  private static final Path OWN_FILES = Path.of("/proc/self/fd");
  private static final int TAKE_BACK_MILLIS = 100;

  private final OutputStream stdin;
  private @Nullable FileInputStream view;
  private String name = "";

  /** Straight after the spawn, before the program can do anything to its stdin. */
  InputPipe(Process program) {
    this.stdin = program.getOutputStream();
    Path end = Path.of("/proc/" + program.pid() + "/fd/0");
    try {
      name = Files.readSymbolicLink(end).toString();
      view = name.startsWith("pipe:") ? new FileInputStream(end.toFile()) : null;
    } catch (IOException goneOrHidden) {
      view = null;
    }
  }

  boolean isVisible() {
    return view != null;
  }

  /** What the links in {@code /proc} call it, such as {@code pipe:[4711]}. */
  String name() {
    return name;
  }

  void write(byte[] bytes, int offset, int length) throws IOException {
    stdin.write(bytes, offset, length);
    stdin.flush();
  }

  int unread() throws IOException {
    return view == null ? 0 : view.available();
  }

  /** Takes out what is in the pipe, unless the program is quicker. */
  byte[] takeBack() throws IOException {
    ByteBuffer taken = ByteBuffer.allocate(unread());
    if (!taken.hasRemaining()) {
      return taken.array();
    }
    // If the program empties the pipe just now, the read waits, and only closing ends that. So it
    // gets an end of its own.
    try (FileChannel end = FileChannel.open(ownEnd())) {
      CompletableFuture.delayedExecutor(TAKE_BACK_MILLIS, TimeUnit.MILLISECONDS, Runnable::run)
          .execute(() -> closeQuietly(end));
      end.read(taken);
    } catch (ClosedChannelException programWasQuicker) {
      // Nothing was taken.
    }
    return Arrays.copyOf(taken.array(), taken.position());
  }

  /** The program reads the end of its input once it has read the rest. */
  void endInput() {
    closeQuietly(stdin);
  }

  @Override
  public void close() {
    endInput();
    if (view != null) {
      closeQuietly(view);
    }
  }

  private Path ownEnd() throws IOException {
    for (Path file : Folders.list(OWN_FILES)) {
      if (WaitingReaders.targetOf(file).equals(name)) {
        return file;
      }
    }
    throw new NoSuchFileException(name);
  }

  private static void closeQuietly(Closeable end) {
    try {
      end.close();
    } catch (IOException programHasGone) {
      // It is closed all the same.
    }
  }
}
