package io.perdure.runtime.format;

import io.perdure.DamagedPoolException;
import io.perdure.PerdureException;
import io.perdure.runtime.Medium;
import io.perdure.spi.Memory;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The named structures, as entries of four lines in catalog chunks. Callers change it one at a
 * time.
 *
 * <pre>
 *     0  id, or a zero word if the entry is free     {@link Sealed}
 *     8  checksum of the id, 16..40 and the name
 *    16  type | bytes in the name &lt;&lt; 16
 *    24  seed, two words
 *    40  number of entries                           sealed, and valid only in a clean pool
 *    48  number of buckets                           likewise
 *    56  offset of the first index chunk, or 0       likewise
 *    64  head node; in a map of bytes its last two words are the {@link CodecTable}'s
 *   128  name in UTF-8, padded with zeros to 256
 * </pre>
 */
public final class Catalog {
  public static final int MAX_NAME_BYTES = 128;

  static final long HEAD = 64;
  static final int ENTRY_BYTES = 256;

  private static final long ID = 0;
  private static final long CHECKSUM = 8;
  private static final long TYPE = 16;
  private static final long SEED = 24;
  private static final long COUNT = 40;
  private static final long BUCKETS = 48;
  private static final long INDEX = 56;
  private static final long NAME = 128;

  private final Medium medium;
  private final Memory memory;
  private final Header header;
  private final ChunkTable table;
  private final Map<String, CatalogEntry> entries = new TreeMap<>();
  private final Deque<Long> vacant = new ArrayDeque<>();

  /** Where each catalog chunk starts and ends. */
  private final NavigableMap<Long, Long> chunks = new TreeMap<>();

  private final CodecTable codecs;

  Catalog(Medium medium, Header header, ChunkTable table) {
    this.medium = medium;
    this.memory = medium.pool();
    this.header = header;
    this.table = table;
    this.codecs = new CodecTable(this, memory);
  }

  public CodecTable codecs() {
    return codecs;
  }

  /** Throws unless a name can be stored and printed on one line. */
  public static void checkName(String name) {
    int bytes = name.getBytes(StandardCharsets.UTF_8).length;
    if (bytes == 0 || bytes > MAX_NAME_BYTES) {
      throw new IllegalArgumentException(
          "a name takes 1 to " + MAX_NAME_BYTES + " bytes of UTF-8, and this one takes " + bytes);
    }
    if (!isPrintable(name)) {
      throw new IllegalArgumentException(
          "a name cannot hold control characters or unpaired surrogates");
    }
  }

  /** Whether a chunk of unknown kind holds at least one sound entry. */
  static boolean holdsEntries(Medium medium, Geometry geometry, long chunk) {
    Catalog trial =
        new Catalog(medium, new Header(medium), new ChunkTable(medium.pool(), geometry));
    trial.addChunk(chunk, geometry.chunkBytes(), finding -> {});
    return !trial.entries.isEmpty();
  }

  /** Takes in the entries and the vacancies of a catalog chunk. */
  public void addChunk(long chunk, int chunkBytes, Findings findings) {
    chunks.put(chunk, chunk + chunkBytes);
    Set<Integer> ids = new HashSet<>();
    entries.values().forEach(entry -> ids.add(entry.id()));
    for (long offset = chunk; offset < chunk + chunkBytes; offset += ENTRY_BYTES) {
      if (memory.load(offset + ID) == 0) {
        vacant.add(offset);
        continue;
      }
      try {
        CatalogEntry entry = read(offset);
        if (!ids.add(entry.id()) || entries.putIfAbsent(entry.name(), entry) != null) {
          throw new DamagedPoolException(
              "the catalog entry at offset " + offset + " is a duplicate");
        }
      } catch (DamagedPoolException e) {
        findings.add(e.finding());
      }
    }
  }

  /** The entries, by name. */
  public List<CatalogEntry> entries() {
    return List.copyOf(entries.values());
  }

  public @Nullable CatalogEntry find(String name) {
    return entries.get(name);
  }

  public int vacancies() {
    return vacant.size();
  }

  /** Throws if there is no id left for another entry. */
  public void checkIdsLeft() {
    if (header.lastId() >= Integer.MAX_VALUE) {
      throw new PerdureException(
          "this pool has used up its structure ids: back it up, and use the copy");
    }
  }

  /** Durably adds an entry in a vacancy, once {@link #checkIdsLeft} has passed. */
  public CatalogEntry add(String name, int type) {
    long offset = vacant.remove();
    long id = header.nextId();
    byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
    memory.clear(offset, ENTRY_BYTES);
    memory.write(offset + NAME, bytes, 0, bytes.length);
    memory.store(offset + TYPE, type | (long) bytes.length << 16);
    memory.store(offset + SEED, medium.random());
    memory.store(offset + SEED + Long.BYTES, medium.random());
    memory.store(offset + CHECKSUM, checksum(offset, id));
    save(offset, 0, 0, 0);
    // Else a crash could keep the id and lose the name, or keep an earlier structure's head. The
    // first line needs no flush yet: the id is stored after the rest of it.
    persistLines(offset + HEAD, offset + ENTRY_BYTES);
    Sealed.store(memory, offset + ID, id);
    persistId(offset);
    CatalogEntry entry = read(offset);
    entries.put(name, entry);
    return entry;
  }

  /** Durably removes an entry, which makes all of its nodes garbage. */
  public void remove(CatalogEntry entry) {
    memory.store(entry.offset() + ID, 0);
    persistId(entry.offset());
    entries.remove(entry.name());
    if (!codecs.holds(entry.offset())) {
      vacant.addFirst(entry.offset());
    }
    codecs.forget(entry);
  }

  /** Whether an entry, free or not, starts at an offset. */
  boolean isPlace(long offset) {
    Map.Entry<Long, Long> chunk = chunks.floorEntry(offset);
    return chunk != null && offset < chunk.getValue() && offset % ENTRY_BYTES == 0;
  }

  /** Whether an entry is that of a structure, or was last that of one that has been dropped. */
  boolean hasHeldStructure(long offset) {
    return memory.load(offset + ID) != 0
        || LongStream.of(offset + COUNT, offset + BUCKETS, offset + INDEX)
            .allMatch(word -> Sealed.holds(memory, word, memory.load(word) & Sealed.MAX));
  }

  long takeLast() {
    return vacant.removeLast();
  }

  void reserve(long offset) {
    vacant.removeLastOccurrence(offset);
  }

  void vacate(long offset) {
    if (memory.load(offset + ID) == 0 && !codecs.holds(offset)) {
      vacant.addLast(offset);
    }
  }

  /** Makes whole lines durable. Each caller says which crash that guards against. */
  void persistLines(long from, long to) {
    for (long line = from; line < to; line += Memory.LINE) {
      memory.flush(line);
    }
    memory.drain();
  }

  /** Records what a map would otherwise have to rebuild, for a clean close to persist. */
  public void save(CatalogEntry entry, long count, long buckets, long[] index) {
    table.setChain(index);
    save(entry.offset(), count, buckets, index.length == 0 ? 0 : index[0]);
  }

  private void save(long offset, long count, long buckets, long index) {
    Sealed.store(memory, offset + COUNT, count);
    Sealed.store(memory, offset + BUCKETS, buckets);
    Sealed.store(memory, offset + INDEX, index);
  }

  /** Zeroes what an entry has saved, which means nothing after a crash and is not checked then. */
  public void forgetSaved(CatalogEntry entry) {
    for (long word = entry.offset() + COUNT; word < entry.offset() + HEAD; word += Long.BYTES) {
      if (!Sealed.holds(memory, word, 0)) {
        Sealed.store(memory, word, 0);
      }
    }
  }

  public long savedCount(CatalogEntry entry) {
    return field(entry.offset() + COUNT);
  }

  public long savedBuckets(CatalogEntry entry) {
    return field(entry.offset() + BUCKETS);
  }

  long savedIndex(CatalogEntry entry) {
    return field(entry.offset() + INDEX);
  }

  private void persistId(long offset) {
    // Else a crash could lose a structure with its updates, or bring a dropped one back.
    memory.flush(offset + ID);
    memory.drain();
  }

  private CatalogEntry read(long offset) {
    long id = field(offset + ID);
    long type = memory.load(offset + TYPE);
    long length = type >>> 16;
    if (memory.load(offset + CHECKSUM) != checksum(offset, id) || length > MAX_NAME_BYTES) {
      throw new DamagedPoolException(
          "the catalog entry at offset " + offset + " fails its checksum");
    }
    byte[] name = new byte[(int) length];
    memory.read(offset + NAME, name, 0, name.length);
    String text = new String(name, StandardCharsets.UTF_8);
    if (id == 0
        || id > Integer.MAX_VALUE
        || text.isEmpty()
        || !isPrintable(text)
        || !Arrays.equals(name, text.getBytes(StandardCharsets.UTF_8))) {
      throw new DamagedPoolException(
          "the catalog entry at offset " + offset + " has an impossible id or name");
    }
    return new CatalogEntry(
        offset,
        (int) id,
        (int) type & 0xffff,
        text,
        memory.load(offset + SEED),
        memory.load(offset + SEED + Long.BYTES));
  }

  private static boolean isPrintable(String name) {
    return name.codePoints()
        .noneMatch(c -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE);
  }

  private long field(long offset) {
    return Sealed.load(memory, offset, "the catalog word");
  }

  private long checksum(long offset, long id) {
    long sum = Sealed.checksum(id, memory, offset + TYPE, offset + COUNT);
    return Sealed.checksum(sum, memory, offset + NAME, offset + ENTRY_BYTES);
  }
}
