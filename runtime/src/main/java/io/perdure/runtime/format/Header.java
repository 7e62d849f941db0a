package io.perdure.runtime.format;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.runtime.Medium;
import io.perdure.spi.Memory;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The first four lines of a pool.
 *
 * <pre>
 *     0  magic "PERDURE\0"       fixed at creation
 *     8  format version: 2 while the pool has any of the features below, else 1
 *    16  checksum of 8..16 and 24..128
 *    24  chunk shift | group shift &lt;&lt; 8
 *    32  1 if the size is fixed, | 2 if the file may be longer for a log
 *    40  spare, to 64
 *    64  allocator name, 32 bytes
 *    96  spare, to 128
 *   128  size                    {@link Sealed} words, all in one line
 *   136  state: 1 if in use | 2 if buffered | last durability mode &lt;&lt; 8
 *   144  hash of the boot id of the last opening; 0 if a write has failed since
 *   152  crash epoch: how often the pool has been recovered
 *   160  id of the last structure made
 *   168  checksum of the bitmaps, valid when clean
 *   176  the file's stamp at the last clean close; not sealed, and only a hint
 *   184  in format 2, sealed: 1 if it has a log | 2 if it has ever had a map of blocks
 *   192  the allocator's root line
 * </pre>
 */
public final class Header {
  /** The newest format that this code reads. */
  public static final int FORMAT = 2;

  /** The pattern of an allocator's name. */
  public static final String ALLOCATOR_NAME = "[a-z0-9-]{1,32}";

  public static final int BYTES = 256;
  public static final long ALLOCATOR_ROOT = 192;

  /** The format of a pool with neither a log nor a map of blocks, which release 1.0 reads too. */
  private static final int PLAIN_FORMAT = 1;

  private static final long FIXED_SIZE = 1;
  private static final long MAY_BE_LONGER = 2;

  /** It turns the mode {@code SYNC} into {@code BUFFERED}. Release 1.0 ignores it. */
  private static final long BUFFERED = 2;

  private static final long MAGIC_VALUE = 0x0045525544524550L;

  /** "perdure\0", which stands in for the magic while a pool is being formatted. */
  private static final long UNFINISHED = 0x0065727564726570L;

  private static final long MAGIC = 0;
  private static final long VERSION = 8;
  private static final long CHECKSUM = 16;
  private static final long GEOMETRY = 24;
  private static final long FIXED = 32;
  private static final long ALLOCATOR = 64;
  private static final int ALLOCATOR_BYTES = 32;
  private static final long SIZE = 128;
  private static final long STATE = 136;
  private static final long BOOT = 144;
  private static final long CRASH_EPOCH = 152;
  private static final long LAST_ID = 160;
  private static final long BITMAP_SUM = 168;
  private static final long STAMP = 176;
  private static final long FEATURES = 184;

  private static final long HAS_LOG = 1;
  private static final long HAS_BLOCKS = 2;

  /** A mode's code is its place here. */
  private static final List<Durability> MODES =
      List.of(
          Durability.AUTO,
          Durability.PMEM,
          Durability.SYNC,
          Durability.PROCESS,
          Durability.EMULATED);

  private final Medium medium;
  private final Memory memory;

  Header(Medium medium) {
    this.medium = medium;
    this.memory = medium.pool();
  }

  /** Returns a medium's header, and throws unless it is that of a pool and sound. */
  public static Header read(Medium medium) {
    Header header = new Header(medium);
    header.checkIdentity();
    header.checkFixedFields();
    header.checkState();
    return header;
  }

  /** Returns a medium's header, which may be damaged or missing. */
  public static Header unchecked(Medium medium) {
    return new Header(medium);
  }

  /** Whether a pool that is left in use in a mode is whole only in the page cache. */
  public static boolean needsCache(Durability mode) {
    return mode == Durability.PROCESS || mode == Durability.EMULATED;
  }

  /** Records that the page cache of this boot can no longer be relied on. It syncs nothing. */
  public static void markWriteFailed(Memory pool) {
    Sealed.store(pool, BOOT, 0);
  }

  /** Whether a medium starts like a pool, sound or not. */
  public static boolean isPresent(Medium medium) {
    return medium.pool().size() >= BYTES && medium.pool().load(MAGIC) == MAGIC_VALUE;
  }

  /** Whether a medium's header is all zeros, or a crash has cut its formatting short. */
  public static boolean isBlank(Medium medium) {
    if (medium.pool().size() >= BYTES && medium.pool().load(MAGIC) == UNFINISHED) {
      return true;
    }
    long end = Math.min(BYTES, medium.pool().size());
    return LongStream.range(0, end / Long.BYTES)
        .allMatch(word -> medium.pool().load(word * Long.BYTES) == 0);
  }

  /** Makes an empty pool of the whole medium. A crash leaves the old pool, none or the new one. */
  public static void format(Medium medium, Geometry geometry, String allocator, boolean fixed) {
    Memory memory = medium.pool();
    long size = memory.size() & -geometry.chunkBytes();
    beginPool(medium);
    ChunkTable.initialize(medium, geometry, 0, size);
    for (long word = VERSION; word < ALLOCATOR; word += Long.BYTES) {
      memory.store(word, 0);
    }
    memory.store(VERSION, PLAIN_FORMAT);
    memory.store(GEOMETRY, geometry.chunkShift() | geometry.groupShift() << 8);
    memory.store(FIXED, fixed ? FIXED_SIZE | MAY_BE_LONGER : 0);
    byte[] name = allocator.getBytes(StandardCharsets.US_ASCII);
    memory.write(ALLOCATOR, name, 0, name.length);
    memory.store(CHECKSUM, checksum(memory, PLAIN_FORMAT));
    Sealed.store(memory, SIZE, size);
    for (long word = STATE; word <= BITMAP_SUM; word += Long.BYTES) {
      Sealed.store(memory, word, 0);
    }
    finishPool(medium);
  }

  /**
   * Durably makes a medium count as blank, whatever is written to it before the pool is finished.
   */
  static void beginPool(Medium medium) {
    // Else a crash could leave an earlier pool's magic on metadata that is half ours.
    medium.pool().store(MAGIC, UNFINISHED);
    medium.sync(0, BYTES);
  }

  /** Finishes a copy of this pool, of which all but the header is durable. */
  void finishCopy(Medium copy, long size, boolean fixSize) {
    Memory target = copy.pool();
    for (long word = VERSION; word < BYTES; word += Long.BYTES) {
      target.store(word, memory.load(word));
    }
    if (fixSize) {
      target.store(FIXED, FIXED_SIZE | MAY_BE_LONGER);
    }
    target.store(CHECKSUM, checksum(target, (int) formatVersion()));
    Sealed.store(target, SIZE, size);
    finishPool(copy);
  }

  private static void finishPool(Medium medium) {
    // Else a crash could leave the magic without the rest of the header.
    medium.sync(0, BYTES);

    medium.pool().store(MAGIC, MAGIC_VALUE);
    // Else a crash could take away a pool whose creation has returned.
    medium.sync(0, BYTES);
  }

  /** Throws unless the medium holds a pool of a format that this code reads. */
  void checkIdentity() {
    String name = medium.name();
    if (memory.size() < Long.BYTES || memory.load(MAGIC) != MAGIC_VALUE) {
      if (memory.size() >= BYTES && hasSoundChecksum() && memory.load(MAGIC) != UNFINISHED) {
        throw new DamagedPoolException("the magic number at offset 0 is wrong");
      }
      if (hasRemains()) {
        throw new DamagedPoolException("the header, at offset 0, has been overwritten");
      }
      boolean blank = isBlank(medium) && (memory.size() >= Long.BYTES || medium.isEmpty());
      throw new PerdureException(
          blank
              ? name + " is blank, not a pool: remove it if it is a file, and create a pool there"
              : name + " is not a Perdure pool: check the path");
    }
    if (memory.size() < BYTES) {
      throw new DamagedPoolException(name + " is truncated inside its header");
    }
    long version = memory.load(VERSION);
    if (version > FORMAT && version <= Short.MAX_VALUE) {
      throw new PerdureException(
          "%s has format %d, newer than the format %d that this Perdure reads: upgrade Perdure"
              .formatted(name, version, FORMAT));
    }
  }

  /**
   * Whether the catalog is there though the header is not. Calling that blank or foreign would
   * invite its owner to delete it.
   */
  private boolean hasRemains() {
    Geometry geometry = Geometry.STANDARD;
    return memory.size() >= 2L * geometry.chunkBytes()
        && memory.load(MAGIC) != UNFINISHED
        && Catalog.holdsEntries(medium, geometry, geometry.chunkBytes());
  }

  /** Throws if the fixed fields are not as they were written. */
  void checkFixedFields() {
    if (!hasSoundChecksum() || !geometry().isPossible() || !allocator().matches(ALLOCATOR_NAME)) {
      throw new DamagedPoolException("the header, at offsets 8 to 128, fails its checksum");
    }
  }

  /** Throws if a sealed field is not as it was written, or the file is shorter than it says. */
  void checkState() {
    for (long word = SIZE; word <= BITMAP_SUM; word += Long.BYTES) {
      field(word);
    }
    lastDurability();
    features();
    long size = size();
    if (size <= 0 || size % geometry().chunkBytes() != 0) {
      throw new DamagedPoolException("the header, at offset 128, gives an impossible size");
    }
    if (size > memory.size()) {
      throw new DamagedPoolException(
          "%s is truncated to %d of its %d bytes".formatted(medium.name(), memory.size(), size));
    }
  }

  public long formatVersion() {
    return memory.load(VERSION);
  }

  /** Whether the pool was left with a log, without which it lacks updates. */
  public boolean hasLog() {
    return memory.size() >= BYTES
        && formatVersion() == FORMAT
        && !Sealed.holds(memory, FEATURES, HAS_BLOCKS);
  }

  /** Whether the pool has a log, or its header is too damaged to tell. */
  public boolean mayHaveLog() {
    return memory.size() >= BYTES && (hasLog() || !hasSoundChecksum());
  }

  /** The geometry, or the standard one if the header is damaged. */
  public Geometry likelyGeometry() {
    return hasSoundChecksum() && geometry().isPossible() ? geometry() : Geometry.STANDARD;
  }

  public Geometry geometry() {
    long word = memory.load(GEOMETRY);
    return new Geometry((int) word & 0xff, (int) (word >>> 8) & 0xff);
  }

  public String allocator() {
    byte[] name = new byte[ALLOCATOR_BYTES];
    memory.read(ALLOCATOR, name, 0, name.length);
    return new String(name, StandardCharsets.US_ASCII).trim();
  }

  public boolean isFixedSize() {
    return memory.load(FIXED) != 0;
  }

  /**
   * Whether it was made by release 1.0 with a fixed size, which also fixed the length of its file.
   */
  public boolean keepsFileLength() {
    return memory.load(FIXED) == FIXED_SIZE;
  }

  public long size() {
    return field(SIZE);
  }

  public boolean isClean() {
    return (field(STATE) & 1) == 0;
  }

  /** The mode of the last opening; {@code AUTO} if there has been none. */
  public Durability lastDurability() {
    long code = field(STATE) >>> 8;
    if (code >= MODES.size()) {
      throw new DamagedPoolException("the header word at offset " + STATE + " gives no known mode");
    }
    Durability mode = MODES.get((int) code);
    return mode == Durability.SYNC && (field(STATE) & BUFFERED) != 0 ? Durability.BUFFERED : mode;
  }

  /** Whether this very file was closed cleanly, and nothing has written to it since. */
  public boolean isAsClosed() {
    return isClean() && memory.load(STAMP) == medium.stamp();
  }

  /** Whether the pool was left in use with no promise against power loss. */
  public boolean needsCache() {
    return !isClean() && needsCache(lastDurability());
  }

  /** Whether the pool needs a cache that a restart or a failed write may have taken. */
  public boolean mayHaveLostPages() {
    return needsCache() && field(BOOT) != (medium.bootId() & Sealed.MAX);
  }

  /** Says why the pool {@link #mayHaveLostPages}, and what to do. */
  public String whyPagesMayBeLost() {
    boolean failed = field(BOOT) == 0;
    return "%s was in use in %s mode when %s, so it may have lost pages in any order%s: copy it to a new pool with `perdure salvage`, and verify the copy"
        .formatted(
            medium.name(),
            lastDurability(),
            failed ? "a write to the disk failed" : "the machine last stopped",
            failed
                ? ""
                : " (or only its container restarted, which loses nothing; Perdure cannot tell"
                    + " which)");
  }

  public long crashEpoch() {
    return field(CRASH_EPOCH);
  }

  long bitmapSum() {
    return field(BITMAP_SUM);
  }

  long lastId() {
    return field(LAST_ID);
  }

  /** Takes the next structure id. It is durable after the caller's next drain. */
  long nextId() {
    long id = lastId() + 1;
    Sealed.store(memory, LAST_ID, id);
    // Else a later structure could get this id again, and with it this one's nodes.
    memory.flush(LAST_ID);
    return id;
  }

  /** Records that the pool is in use, durably in every mode. */
  public void markInUse() {
    if (!isClean()) {
      Sealed.store(memory, CRASH_EPOCH, (crashEpoch() + 1) & Sealed.MAX);
    }
    Sealed.store(memory, BOOT, medium.bootId() & Sealed.MAX);
    Sealed.store(memory, STATE, inUse(medium.guarantee()));
    // Else a crash could leave updates in a pool that calls itself clean.
    medium.sync(0, BYTES);
  }

  /** Records that the pool still needs recovery, but that a restart can take nothing from it. */
  public void markSynced() {
    Sealed.store(memory, STATE, inUse(Durability.SYNC));
    medium.sync(0, BYTES);
  }

  /** Durably records whether the pool has a log. Its anchor must be durable, or all of it home. */
  public void markLogged(boolean logged) {
    setFeatures((features() & ~HAS_LOG) | (logged ? HAS_LOG : 0));
  }

  /** Durably records that the pool may have maps of blocks, which release 1.0 cannot read. */
  public void markBlocks() {
    if ((features() & HAS_BLOCKS) == 0) {
      setFeatures(features() | HAS_BLOCKS);
    }
  }

  /** Records a clean close. Everything else must be durable already. */
  public void markClean(long bitmapSum) {
    Sealed.store(memory, BITMAP_SUM, bitmapSum & Sealed.MAX);
    Sealed.store(memory, STATE, field(STATE) & ~1);
    // The stores above have dirtied the page, so this one leaves the file's times as they are.
    memory.store(STAMP, medium.stamp());
    // Else a closed pool could need recovery, or be refused after a restart in process mode.
    medium.sync(0, BYTES);
  }

  /** Records a new size. The tables must be durable already, as they are to be at that size. */
  public void setSize(long size) {
    Sealed.store(memory, SIZE, size);
    // Else a crash could leave nodes beyond the end of the pool.
    medium.sync(0, BYTES);
  }

  private long features() {
    return formatVersion() == FORMAT ? field(FEATURES) : 0;
  }

  private void setFeatures(long features) {
    if (features == 0) {
      memory.store(CHECKSUM, checksum(memory, PLAIN_FORMAT));
      memory.store(VERSION, PLAIN_FORMAT);
    } else {
      Sealed.store(memory, FEATURES, features);
      if (formatVersion() != FORMAT) {
        // Else a crash could leave the new format without the word that says what it has.
        medium.sync(0, BYTES);
      }
      memory.store(VERSION, FORMAT);
      memory.store(CHECKSUM, checksum(memory, FORMAT));
    }
    // Else a crash could leave a log that nobody replays, or a pool that names a log that is gone.
    medium.sync(0, BYTES);
  }

  /** A crash in {@link #setFeatures} may leave the new format with the checksum of the old. */
  private boolean hasSoundChecksum() {
    long sum = memory.load(CHECKSUM);
    boolean newest = formatVersion() == FORMAT;
    return sum == checksum(memory, PLAIN_FORMAT)
        ? formatVersion() == PLAIN_FORMAT || newest
        : newest && sum == checksum(memory, FORMAT);
  }

  private static long inUse(Durability mode) {
    return mode == Durability.BUFFERED
        ? inUse(Durability.SYNC) | BUFFERED
        : (long) MODES.indexOf(mode) << 8 | 1;
  }

  private long field(long offset) {
    return Sealed.load(memory, offset, "the header word");
  }

  private static long checksum(Memory memory, int format) {
    return Sealed.checksum(format, memory, GEOMETRY, SIZE);
  }
}
