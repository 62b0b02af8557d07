package dev.telestion.archives.vertx;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import org.junit.jupiter.api.Test;

class ReusingAllocatorTest {
  private final ReusingAllocator allocator = new ReusingAllocator();

  @Test
  void anArrayIsUsedAgainOnlyWhenItsLastSliceIsReleased() {
    ByteBuf first = allocator.ioBuffer(100).writeInt(7);
    byte[] array = first.array();
    ByteBuf slice = first.readRetainedSlice(4);
    first.release();

    assertThat(allocator.buffer(100).writeInt(8).array()).isNotSameAs(array);
    assertThat(slice.readInt()).isEqualTo(7);
    slice.release();
    assertThat(allocator.buffer(100).array()).isSameAs(array);
  }

  @Test
  void aBufferKeepsItsContentAsItOutgrowsItsArray() {
    ByteBuf growing = allocator.buffer(100).writeInt(7).writeZero(1 << 20);
    allocator.buffer(100).writeInt(8);

    assertThat(growing.readInt()).isEqualTo(7);
  }
}
