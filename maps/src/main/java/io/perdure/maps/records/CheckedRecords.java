package io.perdure.maps.records;

import io.perdure.engine.structure.ByteMap;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/**
 * {@link Records} with checksums, which every read verifies.
 *
 * <pre>
 *   first extent:   0 next extent   8 lengths   16 key's sum | value's sum &lt;&lt; 32   24 key, value ...
 * </pre>
 *
 * The value's sum is its CRC-32C. The key's also covers the record's place, its first two words and
 * its map. That one is folded word by word, so that comparing a key verifies it in the same pass. A
 * link that is not 0 has a seal in its top 16 bits, so that freeing a damaged record, which reads
 * no value, frees no lines of another.
 */
public final class CheckedRecords extends Records {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private static final long SUMS = 16;
  private static final long SEAL = -1L << 48;
  private static final long ODD = 0x9e3779b97f4a7c15L;

  public CheckedRecords(Memory memory, CatalogEntry entry) {
    super(memory, entry, 2 * Long.BYTES);
  }

  /** The eight bytes of a key from a position on, big-endian, with zeros beyond its end. */
  public static long word(byte[] key, int from) {
    int left = key.length - from;
    if (left >= Long.BYTES) {
      return (long) WORDS.get(key, from);
    }
    long word = 0;
    for (int i = 0; i < left; i++) {
      word |= (key[from + i] & 0xffL) << (Long.SIZE - Byte.SIZE * (i + 1));
    }
    return word;
  }

  @Override
  void seal(long record, byte[] key, byte[] value) {
    CRC32C crc = new CRC32C();
    crc.update(value, 0, value.length);
    memory.store(Extent.offset(record) + SUMS, keySum(record, key) | crc.getValue() << 32);
  }

  @Override
  long link(long extent, long next) {
    return next | (fold(fold(entry.seed0(), extent), next) & SEAL) | Long.MIN_VALUE;
  }

  @Override
  long next(long extent) {
    long link = super.next(extent);
    if (link != 0 && link != link(extent, link & ~SEAL)) {
      throw entry.damaged("a link of a record fails its checksum", Extent.offset(extent));
    }
    return link & ~SEAL;
  }

  @Override
  public byte[] key(long record) {
    byte[] key = super.key(record);
    checkKey(record, keySum(record, key));
    return key;
  }

  /** Throws unless a record's key, its lengths and its first link are as they were written. */
  public void checkKey(long record) {
    compare(record, ByteMap.UNREAD);
  }

  /** Compares a record's key with another, as unsigned bytes. */
  public int compare(long record, byte[] key) {
    int length = keyLength(record);
    long sum = headerSum(record);
    long extent = record;
    long at = Extent.offset(record) + LINK_BYTES + headerBytes;
    int result = 0;
    for (int done = 0; done < length; done += Long.BYTES, at += Long.BYTES) {
      if (at == Extent.offset(extent) + LINK_BYTES + room(extent)) {
        extent = checked(next(extent), record);
        at = Extent.offset(extent) + LINK_BYTES;
      }
      long beyond = length - done >= Long.BYTES ? 0 : -1L >>> (Byte.SIZE * (length - done));
      long word = Long.reverseBytes(memory.follow(at)) & ~beyond;
      sum = fold(sum, word);
      if (result == 0) {
        result = Long.compareUnsigned(word, word(key, done));
      }
    }
    checkKey(record, sum >>> 32);
    return result != 0 ? result : length - key.length;
  }

  @Override
  public boolean hasKey(long record, byte[] key) {
    return compare(record, key) == 0;
  }

  @Override
  public byte[] value(long record) {
    byte[] value = super.value(record);
    checkValue(record, new CRC32C(), value, 0, value.length);
    return value;
  }

  /** As {@link #read(long, byte[], int)}, and verifies what it has copied. */
  public int read(long record, byte[] buffer, int offset, CRC32C crc) {
    int length = read(record, buffer, offset);
    if (length <= buffer.length - offset) {
      crc.reset();
      checkValue(record, crc, buffer, offset, length);
    }
    return length;
  }

  /** A damaged value must not pass for one that merely differs. */
  @Override
  public boolean hasValue(long record, byte[] value) {
    boolean equal = super.hasValue(record, value);
    if (!equal && valueLength(record) == value.length) {
      value(record);
    }
    return equal;
  }

  private void checkValue(long record, CRC32C crc, byte[] bytes, int from, int length) {
    crc.update(bytes, from, length);
    if (crc.getValue() != memory.follow(Extent.offset(record) + SUMS) >>> 32) {
      throw entry.damaged("a value fails its checksum, in the record", Extent.offset(record));
    }
  }

  private void checkKey(long record, long sum) {
    if ((int) sum != (int) memory.follow(Extent.offset(record) + SUMS)) {
      throw entry.damaged("a key fails its checksum, in the record", Extent.offset(record));
    }
  }

  private long keySum(long record, byte[] key) {
    long sum = headerSum(record);
    for (int done = 0; done < key.length; done += Long.BYTES) {
      sum = fold(sum, word(key, done));
    }
    return sum >>> 32;
  }

  private long headerSum(long record) {
    long sum = fold(fold(entry.seed0(), record), next(record));
    return fold(sum, memory.follow(Extent.offset(record) + LENGTHS));
  }

  private static long fold(long sum, long word) {
    long product = (sum ^ word) * ODD;
    return (product ^ (product >>> 32)) * ODD;
  }
}
