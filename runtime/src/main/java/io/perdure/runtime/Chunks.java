package io.perdure.runtime;

import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.ChunkTable;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Hands out whole chunks, without locks. A free chunk keeps its kind, and waits on a stack for that
 * kind, so taking it again for the same purpose costs no psync.
 *
 * <p>Volatile memory holds two words for each chunk: its link on a stack, and its state, which is
 * its holder in the lowest bits, under a flag and a count of changes.
 */
public final class Chunks {
  private static final int FREE = 0;
  private static final int NODES = 1;
  private static final int DATA = 2;
  private static final int RESERVED = 3;
  private static final int BLOCKS = 4;
  private static final int HOLDER = 7;

  /** A compaction is emptying the chunk, so nothing new is to go there. */
  private static final int CONDEMNED = 8;

  private static final int STRIDE = 16;
  private static final int STATE = 8;
  private static final int MAX_PREPARED = 64;

  private final Medium medium;
  private final Memory pool;
  private final Geometry geometry;
  private final ChunkTable table;
  private final Memory states;
  private final int shift;
  private final TaggedStack[] free = new TaggedStack[ChunkKind.values().length];
  private volatile long end;

  /** Whether to use as few chunks as possible, as during a sweep or a compaction. */
  private volatile boolean frugal;

  /** The pool is the one that counts the allocator's psyncs. */
  Chunks(Image image, Memory pool) {
    this.medium = image.medium();
    this.pool = pool;
    this.geometry = image.geometry();
    this.table = image.table();
    this.shift = geometry.chunkShift();
    this.end = image.size();
    long heads = ((image.medium().capacity() >>> shift) + 1) * STRIDE;
    this.states = image.medium().scratch(heads + (long) free.length * Long.BYTES);
    Arrays.setAll(
        free, kind -> new TaggedStack(states, heads + (long) kind * Long.BYTES, 0, STRIDE));
  }

  /** Sorts the chunks into the reserved, those that hold live lines, and the free. */
  void start(Image image, LongUnaryOperator live) {
    for (CatalogEntry entry : image.catalog().entries()) {
      for (long chunk : image.index(entry)) {
        setHolder(chunk, RESERVED);
      }
    }
    // Downwards, so that the lowest free chunk ends up on top.
    for (long chunk = image.size() - bytes(); chunk > 0; chunk -= bytes()) {
      ChunkKind kind = image.kind(chunk);
      if (geometry.isMetadata(chunk) || isReserved(chunk)) {
        continue;
      }
      if (kind == ChunkKind.CATALOG) {
        setHolder(chunk, RESERVED);
      } else if (kind != ChunkKind.UNUSED && holdsAny(chunk, live)) {
        setHolder(chunk, kind == ChunkKind.NODES ? NODES : kind == ChunkKind.DATA ? DATA : BLOCKS);
      } else {
        free[kind.code()].push(chunk >>> shift);
      }
    }
  }

  /** Where the last chunk ends. */
  long end() {
    return end;
  }

  /** Adds the chunks that growth has made. */
  void add(long from, long to) {
    end = to;
    for (long chunk = to - bytes(); chunk >= from; chunk -= bytes()) {
      if (!geometry.isMetadata(chunk)) {
        free[ChunkKind.UNUSED.code()].push(chunk >>> shift);
      }
    }
  }

  /** Takes a chunk for the allocator; 0 if there is none. */
  long claim(Space space) {
    return space == Space.NODES ? take(ChunkKind.NODES, NODES) : take(ChunkKind.DATA, DATA);
  }

  /** Takes a chunk for the {@link BlockHeap}; 0 if there is none. */
  long claimForBlocks() {
    return take(ChunkKind.BLOCKS, BLOCKS);
  }

  /** Takes a zeroed chunk for the catalog; 0 if there is none. */
  public long claimForCatalog() {
    return take(ChunkKind.CATALOG, RESERVED);
  }

  /** Takes a chunk, of any contents, that a crash gives back; 0 if there is none. */
  public long claimForIndex() {
    return take(ChunkKind.DATA, RESERVED);
  }

  public void release(long chunk) {
    ChunkKind kind = table.kind(chunk);
    setHolder(chunk, FREE);
    free[kind.code()].push(chunk >>> shift);
  }

  /** The space for which the allocator holds the chunk around an offset, or null. */
  public @Nullable Space space(long offset) {
    return switch ((int) state(offset) & HOLDER) {
      case NODES -> Space.NODES;
      case DATA -> Space.DATA;
      default -> null;
    };
  }

  /** Whether the {@link BlockHeap} holds the chunk around an offset. */
  public boolean holdsBlocks(long offset) {
    return (state(offset) & HOLDER) == BLOCKS;
  }

  /** Whether nobody holds the chunk around an offset. */
  boolean isFree(long offset) {
    return (state(offset) & HOLDER) == FREE;
  }

  /** Whether some chunk is free. */
  boolean hasFree() {
    for (TaggedStack stack : free) {
      if (stack.peek() != 0) {
        return true;
      }
    }
    return false;
  }

  /** Whether a compaction is emptying the chunk around an offset. */
  public boolean isCondemned(long offset) {
    return (state(offset) & CONDEMNED) != 0;
  }

  /** Marks a chunk as one to be emptied, or takes that back. A change of holder does so too. */
  void setCondemned(long chunk, boolean condemned) {
    long word = (chunk >>> shift) * STRIDE + STATE;
    if (condemned) {
      states.setBits(word, CONDEMNED);
    } else {
      states.clearBits(word, CONDEMNED);
    }
  }

  boolean isFrugal() {
    return frugal;
  }

  void setFrugal(boolean frugal) {
    this.frugal = frugal;
  }

  /**
   * Marks the free chunks of one kind as unused, so that they serve at once after a crash. The
   * caller holds a guard.
   */
  void forget(ChunkKind kind) {
    TaggedStack stack = free[kind.code()];
    for (long number = stack.pop(); number != 0; number = stack.pop()) {
      table.setUnused(number << shift);
      free[ChunkKind.UNUSED.code()].push(number);
    }
  }

  /**
   * Marks every free chunk as unused, and from now on hands out those below a size, the lowest
   * first. Nothing may be running.
   */
  void restack(long size) {
    for (TaggedStack stack : free) {
      for (long number = stack.pop(); number != 0; number = stack.pop()) {
        if (table.kind(number << shift) != ChunkKind.UNUSED) {
          table.setUnused(number << shift);
        }
      }
    }
    if (!Header.needsCache(medium.guarantee())) {
      // Else recovery could scan a chunk for nodes that has been half cleared, or cut off and added
      // again.
      ChunkTable.sync(medium, geometry, 0, end);
    }
    end = size;
    for (long chunk = size - bytes(); chunk > 0; chunk -= bytes()) {
      if (!geometry.isMetadata(chunk) && isFree(chunk)) {
        free[ChunkKind.UNUSED.code()].push(chunk >>> shift);
      }
    }
  }

  /** Whether the catalog or an index holds the chunk around an offset. */
  boolean isReserved(long offset) {
    return (state(offset) & HOLDER) == RESERVED;
  }

  /**
   * Reads a word that is known to be part of a node only by hearsay. Returns 0 unless its chunk
   * held nodes throughout, so a user's bytes are never taken for a node.
   */
  public long peekNode(long offset) {
    long before = state(offset);
    if ((before & HOLDER) != NODES) {
      return 0;
    }
    long word = pool.load(offset);
    return ((state(offset) ^ before) & ~CONDEMNED) == 0 ? word : 0;
  }

  private long take(ChunkKind kind, int holder) {
    long chunk = free[kind.code()].pop() << shift;
    if (chunk == 0) {
      chunk = convert(kind);
    }
    if (chunk != 0) {
      setHolder(chunk, holder);
    }
    return chunk;
  }

  /** Durably turns free chunks of another kind into this one, and returns one of them or 0. */
  private long convert(ChunkKind kind) {
    TaggedStack unused = free[ChunkKind.UNUSED.code()];
    long first = unused.pop() << shift;
    if (first == 0) {
      return convertUsed(kind);
    }
    // The fuller the pool, the more chunks share the two psyncs.
    long wanted =
        kind == ChunkKind.CATALOG || frugal ? 1 : Math.min(MAX_PREPARED, (first >>> shift) / 8);
    int count = 1;
    while (count < wanted) {
      long next = unused.pop();
      if (next << shift != first + count * bytes()) {
        if (next != 0) {
          unused.push(next);
        }
        break;
      }
      count++;
    }
    return prepare(kind, first, count);
  }

  private long convertUsed(ChunkKind kind) {
    for (TaggedStack stack : free) {
      long chunk = stack.pop() << shift;
      if (chunk != 0) {
        if (needsZeros(kind) && table.kind(chunk) == ChunkKind.NODES) {
          // A dead node that is half cleared can look like a member, so recovery must stop reading
          // the chunk first.
          prepare(ChunkKind.DATA, chunk, 1);
        }
        return prepare(kind, chunk, 1);
      }
    }
    return 0;
  }

  private long prepare(ChunkKind kind, long first, int count) {
    long stop = first + count * bytes();
    if (needsZeros(kind)) {
      pool.clear(first, stop - first);
      // Else recovery could take what was here before for nodes or catalog entries.
      for (long line = first; line < stop; line += Memory.LINE) {
        pool.flush(line);
      }
      pool.drain();
    }
    for (long chunk = first; chunk < stop; chunk += bytes()) {
      table.setKind(chunk, kind);
    }
    pool.drain();
    for (long chunk = stop - bytes(); chunk > first; chunk -= bytes()) {
      free[kind.code()].push(chunk >>> shift);
    }
    return first;
  }

  private static boolean needsZeros(ChunkKind kind) {
    return kind == ChunkKind.NODES || kind == ChunkKind.CATALOG;
  }

  private boolean holdsAny(long chunk, LongUnaryOperator live) {
    for (long block = chunk; block < chunk + bytes(); block += geometry.blockBytes()) {
      if (live.applyAsLong(block) != 0) {
        return true;
      }
    }
    return false;
  }

  private long bytes() {
    return 1L << shift;
  }

  private long state(long offset) {
    return states.load((offset >>> shift) * STRIDE + STATE);
  }

  private void setHolder(long chunk, int holder) {
    states.store(
        (chunk >>> shift) * STRIDE + STATE, ((state(chunk) | HOLDER | CONDEMNED) + 1) | holder);
  }
}
