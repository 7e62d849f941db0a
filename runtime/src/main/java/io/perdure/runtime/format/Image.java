package io.perdure.runtime.format;

import io.perdure.DamagedPoolException;
import io.perdure.PerdureException;
import io.perdure.runtime.Medium;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/**
 * A pool's metadata as it was found: read and checked, with nothing written. Where the findings let
 * it go on past damage, it makes the guess that keeps the most data readable.
 */
public final class Image {
  private final Medium medium;
  private final Header header;
  private final Geometry geometry;
  private final ChunkTable table;
  private final Catalog catalog;
  private final long size;
  private final boolean clean;
  private final boolean keepsFileLength;
  private final boolean soundBitmaps;
  private final byte[] kinds;
  private final BitSet guessed = new BitSet();
  private final Map<CatalogEntry, long[]> indexes = new HashMap<>();

  /** Reads the metadata, or throws if the medium holds no pool of a known format. */
  public Image(Medium medium, Findings findings) {
    this.medium = medium;
    this.header = new Header(medium);
    findings.passes(header::checkIdentity);
    if (medium.pool().size() < Header.BYTES) {
      throw new PerdureException(
          medium.name() + " is truncated inside its header: restore a backup");
    }
    this.geometry =
        findings.passes(header::checkFixedFields) ? header.geometry() : Geometry.STANDARD;
    boolean sound = findings.passes(header::checkState);
    this.size = sound ? header.size() : medium.pool().size() & -geometry.chunkBytes();
    this.clean = sound && header.isClean();
    this.keepsFileLength = header.keepsFileLength();
    this.table = new ChunkTable(medium.pool(), geometry);
    this.catalog = new Catalog(medium, header, table);
    this.kinds = new byte[Math.toIntExact(size >>> geometry.chunkShift())];
    for (long group = 0; group < size; group += geometry.groupBytes()) {
      medium.prefault(group, Math.min(geometry.metadataBytes(), size - group), false);
    }
    forEachChunk(chunk -> readChunk(chunk, findings));
    if (sound) {
      findings.passes(this::checkIds);
    }
    if (clean) {
      BitSet taken = new BitSet();
      for (CatalogEntry entry : catalog.entries()) {
        findings.passes(() -> indexes.put(entry, readIndex(entry, taken)));
      }
    }
    this.soundBitmaps = clean && findings.passes(this::checkBitmaps);
  }

  public Medium medium() {
    return medium;
  }

  public Header header() {
    return header;
  }

  public Geometry geometry() {
    return geometry;
  }

  public ChunkTable table() {
    return table;
  }

  public Catalog catalog() {
    return catalog;
  }

  /** The size that the pool had when it was read. */
  public long size() {
    return size;
  }

  /** Whether the pool had been closed cleanly when it was read. */
  public boolean isClean() {
    return clean;
  }

  /** As {@link Header#keepsFileLength}, also once the pool is closed. */
  public boolean keepsFileLength() {
    return keepsFileLength;
  }

  /** Whether the bitmaps tell exactly which lines are in use. */
  public boolean hasSoundBitmaps() {
    return soundBitmaps;
  }

  /** Whether the descriptor of the chunk around an offset is damaged, so it may hold anything. */
  public boolean isGuessed(long offset) {
    return offset >= 0 && offset < size && guessed.get(number(offset));
  }

  /** The kind of the chunk around an offset; {@code UNUSED} for metadata and beyond the end. */
  public ChunkKind kind(long offset) {
    return offset < 0 || offset >= size ? ChunkKind.UNUSED : ChunkKind.of(kinds[number(offset)]);
  }

  /** The chunks of a structure's saved index, in order. Only a clean pool has any. */
  public long[] index(CatalogEntry entry) {
    return indexes.getOrDefault(entry, new long[0]);
  }

  /** Makes a pool on which nothing runs safe from a restart, though it still needs recovery. */
  public void leaveForRecovery() {
    medium.endUpdates();
    // Else a power loss could take pages from a pool that says that it has them all.
    syncAll();
    header.markSynced();
  }

  /** Makes all of the pool durable, but for the unused chunks at its end. */
  public void syncAll() {
    // Updates use new chunks before the growth that adds them has returned, so the header decides.
    syncAll(medium, header.size());
  }

  /** The medium holds this pool, or a copy of it that has another size. */
  void syncAll(Medium medium, long size) {
    long end = endOfUse();
    medium.sync(0, size, size, end);
    long later = geometry.group(end - 1) + geometry.groupBytes();
    if (later < size) {
      // Else a crash could take back that a chunk of a later group has become unused.
      ChunkTable.sync(medium, geometry, later, size);
    }
  }

  /** Where the last chunk ends that is not unused, as the pool is now. */
  long endOfUse() {
    long end = header.size();
    for (long chunk = end - geometry.chunkBytes(); chunk > 0; chunk -= geometry.chunkBytes()) {
      if (!geometry.isMetadata(chunk) && table.kind(chunk) != ChunkKind.UNUSED) {
        return chunk + geometry.chunkBytes();
      }
    }
    return end;
  }

  /** Visits every chunk that is not metadata, in order. */
  public void forEachChunk(LongConsumer action) {
    for (long chunk = 0; chunk < size; chunk += geometry.chunkBytes()) {
      if (!geometry.isMetadata(chunk)) {
        action.accept(chunk);
      }
    }
  }

  /** Visits every block of the chunks whose lines are allocated one by one, in order. */
  public void forEachBlock(LongConsumer action) {
    forEachChunk(
        chunk -> {
          if (kind(chunk) != ChunkKind.UNUSED && kind(chunk) != ChunkKind.CATALOG) {
            long end = chunk + geometry.chunkBytes();
            for (long block = chunk; block < end; block += geometry.blockBytes()) {
              action.accept(block);
            }
          }
        });
  }

  private void readChunk(long chunk, Findings findings) {
    ChunkKind kind;
    try {
      kind = table.kind(chunk);
    } catch (DamagedPoolException e) {
      findings.add(e.finding());
      // Catalog entries check themselves, and a node must name a structure that exists.
      kind = Catalog.holdsEntries(medium, geometry, chunk) ? ChunkKind.CATALOG : ChunkKind.NODES;
      guessed.set(number(chunk));
    }
    kinds[number(chunk)] = (byte) kind.code();
    if (kind == ChunkKind.CATALOG) {
      catalog.addChunk(chunk, geometry.chunkBytes(), findings);
    }
  }

  /** Else a new structure could get the id, and with it the nodes, of one that exists. */
  private void checkIds() {
    for (CatalogEntry entry : catalog.entries()) {
      if (entry.id() > header.lastId()) {
        throw new DamagedPoolException(
            "the catalog entry at offset " + entry.offset() + " has an id that was never given");
      }
    }
  }

  private long[] readIndex(CatalogEntry entry, BitSet taken) {
    LongStream.Builder chunks = LongStream.builder();
    for (long chunk = catalog.savedIndex(entry); chunk != 0; chunk = table.next(chunk)) {
      if (chunk % geometry.chunkBytes() != 0
          || kind(chunk) != ChunkKind.DATA
          || taken.get(number(chunk))) {
        throw new DamagedPoolException(
            "the index of '%s' names the chunk at offset %d, which is not its own"
                .formatted(entry.name(), chunk));
      }
      taken.set(number(chunk));
      chunks.add(chunk);
    }
    return chunks.build().toArray();
  }

  private void checkBitmaps() {
    long[] sum = {0};
    forEachBlock(block -> sum[0] += ChunkTable.checksum(block, table.bitmap(block)));
    if ((sum[0] & Sealed.MAX) != header.bitmapSum()) {
      throw new DamagedPoolException(
          "the allocation bitmaps, from offset "
              + geometry.bitmapWord(0)
              + ", fail their checksum");
    }
  }

  private int number(long offset) {
    return (int) (offset >>> geometry.chunkShift());
  }
}
