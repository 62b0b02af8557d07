package dev.telestion.archives.vertx;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Heap buffers for one connection, from a few arrays of one size. Netty's pool takes much more code
 * for each TLS record, and a start has not compiled that code yet.
 */
final class ReusingAllocator extends AbstractByteBufAllocator {
  private static final int SIZE = 128 * 1024;

  private final Queue<byte[]> spare = new ArrayDeque<>();

  @Override
  public ByteBuf ioBuffer(int initialCapacity) {
    return heapBuffer(initialCapacity);
  }

  @Override
  protected ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
    return new UnpooledHeapByteBuf(
        this, Math.min(Math.max(initialCapacity, SIZE), maxCapacity), maxCapacity) {
      @Override
      protected byte[] allocateArray(int length) {
        return take(length);
      }

      @Override
      protected void freeArray(byte[] array) {
        giveBack(array);
      }
    };
  }

  private synchronized byte[] take(int length) {
    return length == SIZE && !spare.isEmpty() ? spare.remove() : new byte[length];
  }

  private synchronized void giveBack(byte[] array) {
    if (array.length == SIZE) {
      spare.add(array);
    }
  }

  @Override
  protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
    return PooledByteBufAllocator.DEFAULT.directBuffer(initialCapacity, maxCapacity);
  }

  @Override
  public boolean isDirectBufferPooled() {
    return true;
  }
}
