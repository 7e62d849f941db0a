package io.perdure.runtime;

import io.perdure.DamagedPoolException;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Allocator;
import io.perdure.spi.Memory;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds, behind the operations, the lines that a crash has left to nobody.
 *
 * <p>Opening does not walk the maps of blocks. It takes every line that they may hold as allocated,
 * and calls it a <em>suspect</em>. A line is cleared of that when a map's {@link Census} meets it,
 * and when an operation frees it. What was live at the crash either stays in its map throughout the
 * census, or is freed by the operation that takes it out. So once every census is over, and so are
 * the operations that ran beside them, the remaining suspects are garbage.
 *
 * <p>Nothing of this is persistent, so another crash only starts it over. Any thread may do the
 * work, and several may at once.
 */
public final class Sweep {
  /** What a map does for the sweep. The caller holds no guard, and each method may be repeated. */
  public interface Census {
    /** The number of keys that the map had at the crash. */
    long count();

    /** Passes all that the map holds to {@link Sweep#clear}. */
    void mark();
  }

  private static final long PENDING = 0;

  /** Whether the pool has grown so that an update need not wait for the sweep. */
  private static final long HAS_GROWN = 8;

  private final Pool pool;
  private final Image image;
  private final Geometry geometry;
  private final Epochs epochs;
  private final Memory state;
  private final List<Census> maps = new ArrayList<>();

  /** For each page, the lines that are no suspects. Untouched memory thus means that all are. */
  private final Memory cleared;

  private volatile @Nullable DamagedPoolException damage;

  /** Makes suspects of the lines that the allocator has on record, but for those known to live. */
  Sweep(Pool pool, Epochs epochs, LongUnaryOperator live) {
    this.pool = pool;
    this.image = pool.image();
    this.geometry = image.geometry();
    this.epochs = epochs;
    this.state = pool.medium().control(2 * Long.BYTES);
    this.cleared = pool.medium().scratch(word(image.size()));
    state.store(PENDING, 1);
    Allocator allocator = pool.allocator();
    for (long chunk = 0; chunk < image.size(); chunk += geometry.chunkBytes()) {
      long end = image.kind(chunk) == ChunkKind.DATA ? chunk + geometry.chunkBytes() : chunk;
      for (long page = chunk; page < end; page += geometry.blockBytes()) {
        long known = live.applyAsLong(page) | ~allocator.mayBeLive(page);
        if (known != 0) {
          cleared.store(word(page), known);
        }
      }
    }
  }

  /** Adds a map, before the pool is shared. */
  public void add(Census census) {
    maps.add(census);
  }

  public boolean isPending() {
    return state.load(PENDING) != 0;
  }

  /** Whether nobody has accounted for an extent yet. */
  public boolean isSuspect(long extent) {
    return (suspects(geometry.block(extent)) & geometry.mask(extent)) != 0;
  }

  /** Accounts for an extent. */
  public void clear(long extent) {
    if (isPending() && isSuspect(extent)) {
      cleared.setBits(word(extent), geometry.mask(extent));
    }
  }

  /** The keys that the maps had at the crash. */
  public long count() {
    return maps.stream().mapToLong(Census::count).sum();
  }

  /** The damage that has stopped the sweep for good. A change that has thrown does so too. */
  public @Nullable DamagedPoolException damage() {
    return damage;
  }

  /**
   * Does all that is left, and tells whether the sweep is over. The caller holds no guard.
   *
   * @param patient whether to wait for an operation that has stalled
   */
  boolean finish(boolean patient) {
    if (!isPending() || damage != null) {
      return damage == null;
    }
    try {
      maps.forEach(Census::mark);
      if (patient) {
        epochs.awaitRunning();
      } else if (!epochs.awaitRunningBriefly()) {
        return false;
      }
      if (pool.wasCutShort()) {
        // What that change has replaced would pass for garbage, though a crash could bring it back.
        return false;
      }
      for (long chunk = 0; chunk < image.size(); chunk += geometry.chunkBytes()) {
        long start = chunk;
        pool.changeUnderGuard(guard -> freeSuspects(guard, start));
      }
      pool.room().reclaim();
    } catch (DamagedPoolException e) {
      // What lies behind the damage would pass for garbage.
      damage = e;
      return false;
    }
    pool.changeUnderGuard(
        _ -> {
          pool.chunks().forget(ChunkKind.DATA);
          pool.chunks().forget(ChunkKind.BLOCKS);
        });
    if (state.cas(PENDING, 1, 0)) {
      pool.chunks().setFrugal(false);
    }
    return true;
  }

  /** Tells one caller, and no later one, that it may grow the pool instead of finishing. */
  boolean mayGrow() {
    return state.cas(HAS_GROWN, 0, 1);
  }

  long suspects(long page) {
    ChunkKind kind = image.kind(page);
    return kind == ChunkKind.DATA || kind == ChunkKind.BLOCKS
        ? ~cleared.load(word(page)) & geometry.allLines()
        : 0;
  }

  private void freeSuspects(Guard guard, long chunk) {
    for (long page = chunk; page < chunk + geometry.chunkBytes(); page += geometry.blockBytes()) {
      if (suspects(page) != 0) {
        guard.lines.freeStrays(page, ~cleared.setBits(word(page), -1L) & geometry.allLines());
        guard.lines.yieldSpace(false);
      }
    }
  }

  private long word(long offset) {
    return (offset >>> geometry.blockShift()) * Long.BYTES;
  }
}
