package io.perdure.tests.damage;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/**
 * A pool of at most one group on the heap, to be changed word by word. It follows docs/format.md
 * and shares no code with the product, so it also holds the two to each other.
 */
public final class PoolBytes {
  public static final int LINE = 64;
  public static final int BLOCK = 4096;
  public static final int CHUNK = 65536;

  // The header and the tables.
  public static final int VERSION = 8;
  public static final int FIXED = 32;
  public static final int ALLOCATOR = 64;
  public static final int SIZE = 128;
  public static final int MODE = 136;
  public static final int BOOT = 144;
  public static final int LAST_ID = 160;
  public static final int BITMAP_SUM = 168;
  public static final int FEATURES = 184;
  public static final int ALLOCATOR_ROOT = 192;
  public static final int DESCRIPTORS = 256;
  public static final int CHUNK_WORDS = 2304;
  public static final int BITMAPS = 4352;

  // The kinds of chunk.
  public static final int NODES = 1;
  public static final int DATA = 2;
  public static final int CATALOG = 3;
  public static final int BLOCKS = 4;

  // A catalog entry.
  public static final int ENTRY_BYTES = 256;
  public static final int TYPE = 16;
  public static final int SEED = 24;
  public static final int COUNT = 40;
  public static final int HEAD = 64;
  public static final int NAME = 128;

  // A node, whose link comes first.
  public static final int KEY = 16;
  public static final int VALUE = 32;
  public static final int STATE = 40;

  public static final long SEALED_VALUE = (1L << 48) - 1;
  private static final long TARGET = (1L << 44) - 32;

  private ByteBuffer bytes;

  public PoolBytes(byte[] bytes) {
    this.bytes = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  public static PoolBytes read(Path pool) {
    try {
      return new PoolBytes(Files.readAllBytes(pool));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Changes a pool that is not open. */
  public static void edit(Path pool, Consumer<PoolBytes> change) {
    PoolBytes bytes = read(pool);
    change.accept(bytes);
    bytes.write(pool);
  }

  public void write(Path pool) {
    try {
      Files.write(pool, array());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public byte[] array() {
    return bytes.array();
  }

  public void setLength(int length) {
    bytes = ByteBuffer.wrap(Arrays.copyOf(array(), length)).order(ByteOrder.LITTLE_ENDIAN);
  }

  public long get(long offset) {
    return bytes.getLong((int) offset);
  }

  public void set(long offset, long word) {
    bytes.putLong((int) offset, word);
  }

  public void flip(long offset, long bits) {
    set(offset, get(offset) ^ bits);
  }

  public long sealed(long offset) {
    return get(offset) & SEALED_VALUE;
  }

  public void seal(long offset, long word) {
    long value = word & SEALED_VALUE;
    set(offset, value | (mix(value + mix(offset)) & ~SEALED_VALUE) | Long.MIN_VALUE);
  }

  /** Whether the header says that the pool has a log. */
  public boolean hasLog() {
    return array().length >= FEATURES + Long.BYTES && get(VERSION) == 2 && (get(FEATURES) & 1) != 0;
  }

  public void resealHeader() {
    set(16, checksum(get(VERSION), 24, SIZE));
  }

  /** Makes the header that of a pool to which release 1.0 gave a fixed size. */
  public void fixFileLength() {
    set(FIXED, 1);
    resealHeader();
  }

  public void resealEntry(long entry) {
    long sum = checksum(sealed(entry), entry + TYPE, entry + COUNT);
    set(entry + 8, checksum(sum, entry + NAME, entry + ENTRY_BYTES));
  }

  public void resealBitmaps() {
    seal(
        BITMAP_SUM,
        LongStream.of(NODES, DATA, BLOCKS)
            .flatMap(kind -> parts((int) kind, BLOCK))
            .filter(block -> get(bitmap(block)) != 0)
            .map(block -> mix(fold(block, get(bitmap(block)))))
            .sum());
  }

  /** The offset of the bitmap word for the block around an offset. */
  public static long bitmap(long offset) {
    return BITMAPS + offset / BLOCK * Long.BYTES;
  }

  /** The offsets of the equal parts of all chunks of one kind. */
  public LongStream parts(int kind, int partBytes) {
    return LongStream.range(1, array().length / CHUNK)
        .filter(chunk -> (get(DESCRIPTORS + chunk * Long.BYTES) & 7) == kind)
        .flatMap(
            chunk ->
                LongStream.range(0, CHUNK / partBytes).map(i -> chunk * CHUNK + i * partBytes));
  }

  public LongStream entries() {
    return parts(CATALOG, ENTRY_BYTES).filter(entry -> get(entry) != 0);
  }

  public String name(long entry) {
    int length = (int) (get(entry + TYPE) >>> 16);
    return new String(array(), (int) entry + NAME, length, StandardCharsets.UTF_8);
  }

  public long entry(String name) {
    return entries().filter(entry -> name(entry).equals(name)).findFirst().orElseThrow();
  }

  /** The nodes of a structure with no buckets, in a clean pool, in order. */
  public long[] chain(String name) {
    return LongStream.iterate(entry(name) + HEAD, node -> node != 0, node -> get(node) & TARGET)
        .skip(1)
        .toArray();
  }

  private long checksum(long start, long from, long to) {
    long sum = start;
    for (long offset = from; offset < to; offset += Long.BYTES) {
      sum = fold(sum, get(offset));
    }
    return sum;
  }

  static long fold(long sum, long word) {
    return mix(sum + 0x9e3779b97f4a7c15L) ^ word;
  }

  static long mix(long word) {
    long first = (word ^ (word >>> 30)) * 0xbf58476d1ce4e5b9L;
    long second = (first ^ (first >>> 27)) * 0x94d049bb133111ebL;
    return second ^ (second >>> 31);
  }
}
