package io.perdure.runtime;

import io.perdure.PoolFullException;
import io.perdure.runtime.format.Catalog;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.ChunkTable;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Memory;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * An open pool: its memory, allocator and reclamation. It knows nothing of what its structures are.
 * The order of calls is the constructor, {@link #markInUse}, {@link #start}, operations, and {@link
 * #close}.
 */
public final class Pool {
  /** How often a full pool waits for slots that are busy but have nothing retired. */
  private static final int ATTEMPTS_FOR_CACHES = 16;

  /** How often an update may lose reclaimed space to others before the pool grows for it. */
  private static final int ATTEMPTS_BEFORE_GROWING = 64;

  private static final int ATTEMPT_BITS = 16;
  private static final int MAX_ATTEMPT = (1 << ATTEMPT_BITS) - 1;

  private final Image image;
  private final Medium medium;
  private final Geometry geometry;
  private final Epochs epochs;
  private final PoolRegion region;
  private final Chunks chunks;
  private final Allocator allocator;
  private final Pages limboPages;
  private final Growth growth;

  /** An element is made and read only by whoever holds its slot, statistics aside. */
  private final @Nullable Guard[] guards;

  /** The guard that a thread had last. Racy, and shared by threads whose numbers collide. */
  private final @Nullable Guard[] favourites;

  /** Whether an update ended abruptly, and so may have left work that only recovery finishes. */
  private volatile boolean needsRecovery;

  /** Writes nothing. A pool whose size is not fixed grows by itself up to {@code limit}. */
  public Pool(Image image, AllocatorProvider provider, long limit) {
    this.image = image;
    this.medium = image.medium();
    this.geometry = image.geometry();
    this.epochs = new Epochs(medium);
    this.region = new PoolRegion(image, epochs, limit);
    this.chunks = region.chunks();
    this.allocator = provider.open(region);
    this.limboPages = Limbo.pages(medium, geometry);
    this.growth = region.growth();
    this.guards = new Guard[medium.slots()];
    this.favourites = new Guard[medium.slots()];
  }

  public Image image() {
    return image;
  }

  public Medium medium() {
    return medium;
  }

  public Chunks chunks() {
    return chunks;
  }

  public Allocator allocator() {
    return allocator;
  }

  public long size() {
    return growth.size();
  }

  /** Makes what recovery has read durable, then records that the pool is in use. */
  public void markInUse() {
    if (!image.isClean() && medium.guarantee().survivesPowerLoss()) {
      // If only the process died, some of what it wrote is still in caches. Recovery builds on all
      // of it, and a power loss must not take any away afterwards. A new boot id does not show that
      // the caches were lost: a container gets one each time it starts.
      medium.sync(0, size(), size(), image.endOfUse());
    }
    image.header().markInUse();
  }

  /** Starts allocation, given the mask of the live lines in each block. */
  public void start(LongUnaryOperator live) {
    chunks.start(image, live);
    allocator.start(live, !image.isClean());
  }

  /**
   * Begins an operation.
   *
   * @throws IllegalStateException if the pool is closed
   */
  @SuppressWarnings("ReachabilityFenceUsage") // A call that throws has taken no slot.
  public Guard enter() {
    int thread = medium.thread() & (favourites.length - 1);
    Guard guard = favourites[thread];
    if (guard == null || !guard.tryEnter()) {
      guard = guard(epochs.enter());
      favourites[thread] = guard;
    }
    // Else the releaser could run before the slot is taken, and turn the operation away.
    Reference.reachabilityFence(this);
    return guard;
  }

  /** Runs the pool's own work under a guard, making room for it as often as it runs out. */
  public <T> T write(Function<Guard, T> work) {
    for (long history = 0; ; ) {
      Guard guard = enter();
      try {
        medium.checkWritable();
        return work.apply(guard);
      } catch (NoRoom e) {
        // Room is made below, outside the guard.
      } finally {
        guard.exit();
      }
      history = makeRoom(history);
    }
  }

  /** Waits for every operation that is running now. The caller holds no guard. */
  public void awaitRunning() {
    epochs.awaitRunning();
  }

  /** Makes the next opening run recovery, however the pool is closed. */
  public void requireRecovery() {
    needsRecovery = true;
  }

  /** Durably adds a structure to the catalog. Callers change the catalog one at a time. */
  public CatalogEntry addToCatalog(String name, int type) {
    Catalog catalog = image.catalog();
    return write(
        guard -> {
          if (!catalog.hasVacancy()) {
            long chunk = chunks.claimForCatalog();
            if (chunk == 0) {
              throw NoRoom.INSTANCE;
            }
            catalog.addChunk(chunk, geometry.chunkBytes(), Findings.STRICT);
          }
          return catalog.add(name, type);
        });
  }

  /**
   * Makes it worth trying an allocation again. The caller holds no guard.
   *
   * @param history 0 the first time for an update, then what the last call returned: the attempts
   *     so far, under the lines that had been reclaimed by then
   * @throws PoolFullException if nothing is left to reclaim or wait for, and the pool cannot grow
   */
  public long makeRoom(long history) {
    int attempt = (int) history & MAX_ATTEMPT;
    long seen = size();
    // A thread that is preempted inside an operation holds all reuse back, and the others would
    // fill new space as fast as the pool grew. Waiting also gives it a processor.
    long share = seen / 8;
    boolean stalled =
        growth.isAutomatic()
            && retiredLines() * Memory.LINE > share
            && !epochs.awaitRunningBriefly();
    boolean busy = !reclaim();
    long retired = retiredLines() * Memory.LINE;
    long reclaimed = sum(Guard::reclaimedLines) << ATTEMPT_BITS;
    long next = reclaimed | Math.min(attempt + 1, MAX_ATTEMPT);
    if (growth.isAutomatic()) {
      long coming = stalled ? 0 : retired;
      long recycled = ((reclaimed - (history - attempt)) >> ATTEMPT_BITS) * Memory.LINE;
      // Without the margin, a nearly full pool would come here for every few updates. A later try
      // may have failed only because other threads took what came back.
      if (attempt == 0
          ? usage().free() + coming >= seen / 16
          : recycled + coming > share && attempt < ATTEMPTS_BEFORE_GROWING) {
        return next;
      }
      // An allocator that counted on growth gets one more try, now that it knows better.
      boolean knownFull = growth.wasRefused();
      Guard guard = enter();
      try {
        growth.step(seen);
      } catch (PoolFullException diskFull) {
        if (attempt > 0 && knownFull) {
          throw diskFull;
        }
      } finally {
        guard.exit();
      }
      return next;
    }
    if (attempt <= 1 || size() != seen) {
      return next;
    }
    // Lines that anyone has reclaimed since the last call may have come after the caller's try.
    boolean hope = retired > 0 || reclaimed != history - attempt;
    if ((hope || (busy && attempt < ATTEMPTS_FOR_CACHES)) && medium.pause(attempt)) {
      return next;
    }
    String held =
        retired == 0
            ? ""
            : " (" + retired + " removed bytes wait for an operation that is stalled)";
    throw new PoolFullException(medium.name() + " is full: " + growth.whyFull() + held);
  }

  /**
   * Frees what no operation can see, and makes all free space available to every thread and space.
   * The caller holds no guard. Returns false if some slot was busy, and so kept what it holds.
   */
  public boolean reclaim() {
    epochs.tryAdvance();
    epochs.tryAdvance();
    boolean all = true;
    for (int slot = epochs.slotsUsed() - 1; slot >= 0; slot--) {
      if (!epochs.tryEnter(slot)) {
        all = false;
        continue;
      }
      Guard guard = guard(slot);
      try {
        guard.yieldSpace(false);
      } finally {
        guard.exit();
      }
    }
    Guard guard = enter();
    try {
      allocator.releaseChunks();
    } finally {
      guard.exit();
    }
    return all;
  }

  /** Lengthens the pool to at least this size. */
  public void grow(long size) {
    write(
        guard -> {
          growth.growTo(size);
          return size;
        });
  }

  /**
   * The mask of a block's lines that are not free; exact after {@link #reclaim} in a quiet pool.
   */
  public long usedLines(long block) {
    return chunks.space(block) == null ? 0 : ~allocator.freeLines(block) & geometry.allLines();
  }

  /** Counts the bytes. Free lines in a slot's cache count as live until {@link #reclaim}. */
  public Usage usage() {
    Guard guard = enter();
    try {
      long size = size();
      long used = 0;
      long held = 0;
      long metadata = 0;
      for (long chunk = 0; chunk < size; chunk += geometry.chunkBytes()) {
        if (geometry.isMetadata(chunk) || chunks.isReserved(chunk)) {
          metadata += geometry.chunkBytes();
        } else if (chunks.space(chunk) != null) {
          held += geometry.chunkBytes();
          for (long at = 0; at < geometry.chunkBytes(); at += geometry.blockBytes()) {
            used += (long) Long.bitCount(usedLines(chunk + at)) * Memory.LINE;
          }
        }
      }
      long retired = Math.min(used, retiredLines() * Memory.LINE);
      return new Usage(used - retired, retired, size - metadata - used, metadata, held - used);
    } finally {
      guard.exit();
    }
  }

  /** The psyncs of operations that have ended; exact once their threads are joined. */
  public long psyncs(Activity activity) {
    return sum(guard -> guard.psyncs(activity));
  }

  public long allocatorPsyncs() {
    return region.psyncs();
  }

  public boolean isClosed() {
    return epochs.isClosed();
  }

  /**
   * Waits for running operations, turns later ones away, and closes the medium. Call it once.
   *
   * @param save writes what the structures need to open without recovery
   */
  public void close(Runnable save) {
    epochs.close(() -> Arrays.fill(favourites, null));
    try (medium) {
      medium.checkWritable();
      if (needsRecovery) {
        image.leaveForRecovery();
        return;
      }
      for (Guard guard : guards) {
        if (guard != null) {
          guard.yieldSpace(true);
        }
      }
      save.run();
      long checksum = saveBitmaps();
      // Else a crash could leave a pool that calls itself clean, with links, flags or bitmaps that
      // were never flushed.
      medium.sync(0, size(), size(), image.endOfUse());
      image.header().markClean(checksum);
    }
  }

  /** What to run once nothing can reach this pool. It does nothing if the pool was closed. */
  public Runnable releaser() {
    return new Releaser(image, epochs);
  }

  private long saveBitmaps() {
    long checksum = 0;
    for (long chunk = 0; chunk < size(); chunk += geometry.chunkBytes()) {
      if (geometry.isMetadata(chunk) || image.table().kind(chunk) == ChunkKind.UNUSED) {
        continue;
      }
      long end = chunk + geometry.chunkBytes();
      for (long block = chunk; block < end; block += geometry.blockBytes()) {
        long used = usedLines(block);
        image.table().setBitmap(block, used);
        checksum += ChunkTable.checksum(block, used);
      }
    }
    return checksum;
  }

  private Guard guard(int slot) {
    Guard guard = guards[slot];
    return guard != null ? guard : newGuard(slot);
  }

  private Guard newGuard(int slot) {
    try {
      Guard guard =
          new Guard(
              epochs,
              medium.pool(),
              allocator,
              new Limbo(limboPages, medium.pool(), geometry),
              slot);
      guards[slot] = guard;
      return guard;
    } catch (Error e) {
      epochs.exit(slot);
      throw e;
    }
  }

  private long retiredLines() {
    return sum(Guard::retiredLines);
  }

  private long sum(ToLongFunction<Guard> count) {
    long sum = 0;
    for (int slot = epochs.slotsUsed() - 1; slot >= 0; slot--) {
      Guard guard = guards[slot];
      sum += guard == null ? 0 : count.applyAsLong(guard);
    }
    return sum;
  }
}
