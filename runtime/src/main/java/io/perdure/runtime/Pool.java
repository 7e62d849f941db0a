package io.perdure.runtime;

import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An open pool, from the moment that it is marked in use until it is closed. It holds the parts
 * that operations share, and knows nothing of what its structures are. The order of calls is the
 * constructor, {@link #markInUse}, {@link #start}, operations, and {@link #close}.
 */
public final class Pool {
  private final Image image;
  private final Medium medium;
  private final Epochs epochs;
  private final PoolRegion region;
  private final Chunks chunks;
  private final AllocatorProvider provider;
  private final BlockHeap blocks;
  private final Growth growth;
  private final Guards guards;
  private final RoomMaker room;
  private final Occupancy occupancy;
  private final Compaction compaction;
  private final LongAdder retries = new LongAdder();

  /** It changes only while nothing runs. */
  private volatile Allocator allocator;

  /** It is set, if at all, before any operation runs. */
  private @Nullable Sweep sweep;

  private volatile boolean needsRecovery;

  /** Whether a change has thrown, and so may have left work that only recovery finishes. */
  private volatile boolean cutShort;

  /**
   * What has left the log or the allocator half changed, if anything has. A thread whose stack has
   * overflowed can call no method, so it sets this itself, before it leaves its guard.
   */
  public volatile @Nullable Throwable broken;

  /** Whether it broke while it was shortened, after which even closing must write nothing. */
  private volatile boolean halfShortened;

  /** Writes nothing. A pool whose size is not fixed grows by itself up to {@code limit}. */
  public Pool(Image image, AllocatorProvider provider, long limit) {
    this.image = image;
    this.medium = image.medium();
    this.epochs = new Epochs(medium);
    this.region = new PoolRegion(image, epochs, limit);
    this.chunks = region.chunks();
    this.provider = provider;
    this.allocator = provider.open(region);
    this.blocks = new BlockHeap(image, chunks);
    this.growth = region.growth();
    this.guards = new Guards(this, epochs);
    this.room = new RoomMaker(this, guards, epochs, growth);
    this.occupancy = new Occupancy(this, guards);
    this.compaction = new Compaction(this, guards);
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

  public BlockHeap blocks() {
    return blocks;
  }

  public Compaction compaction() {
    return compaction;
  }

  /** The sweep that this opening began, if it began one. */
  public @Nullable Sweep sweep() {
    return sweep;
  }

  /** Whether the pool will probably grow if an allocation finds no room. */
  public boolean canGrow() {
    return growth.isLikely();
  }

  public Guards guards() {
    return guards;
  }

  public RoomMaker room() {
    return room;
  }

  public Occupancy occupancy() {
    return occupancy;
  }

  public long size() {
    return growth.size();
  }

  /** Makes what recovery has read durable, then records that the pool is in use. */
  public void markInUse() {
    if (!image.isClean() && !Header.needsCache(medium.guarantee())) {
      // If only the process died, some of what it wrote is still in caches. Recovery builds on all
      // of it, and a power loss must not take any away afterwards. A new boot id does not show that
      // the caches were lost: a container gets one each time it starts.
      image.syncAll();
    }
    image.header().markInUse();
  }

  /** Starts allocation, given the mask of the live lines in each block. */
  public void start(LongUnaryOperator live) {
    chunks.start(image, live);
    allocator.start(withoutBlocks(live), !image.isClean());
    blocks.start(live);
  }

  /** As {@link #start}, where the lines of the maps of blocks are left to a {@link Sweep}. */
  public void startBeforeSweep(LongUnaryOperator known) {
    Sweep begun = new Sweep(this, epochs, known);
    sweep = begun;
    LongUnaryOperator live = page -> known.applyAsLong(page) | begun.suspects(page);
    chunks.setFrugal(true);
    chunks.start(image, live);
    allocator.start(withoutBlocks(live), true);
  }

  /**
   * Finishes the sweep, if there is one, and tells whether it is over. The caller holds no guard.
   *
   * @param patient whether to wait for an operation that has stalled
   */
  public boolean finishSweep(boolean patient) {
    if (sweep == null || !sweep.isPending()) {
      return true;
    }
    return sweep.finish(patient);
  }

  /** Begins an operation, as {@link Guards#enter} does. */
  public Guard enter() {
    return guards.enter();
  }

  /** Waits for every operation that is running now. The caller holds no guard. */
  public void awaitRunning() {
    epochs.awaitRunning();
  }

  /** Throws if the pool is read-only, a write has ever failed, or it is broken in another way. */
  public void checkWritable() {
    medium.checkWritable();
    Throwable cause = broken;
    if (cause != null) {
      throw new PerdureException(
          "%s %s (%s), and takes no more updates: open it again, which loses nothing"
              .formatted(
                  medium.name(),
                  halfShortened ? "could not be shortened" : "had an update cut short",
                  cause),
          cause);
    }
  }

  /** Makes the next opening run recovery, however the pool is closed. */
  public void requireRecovery() {
    needsRecovery = true;
  }

  /** Must follow a change that has thrown, before its guard is left. */
  public void noteCutShort() {
    cutShort = true;
  }

  boolean wasCutShort() {
    return cutShort || broken != null;
  }

  /**
   * Runs a change that is no update, and treats what it throws as an update would.
   *
   * @param operand spares the caller a closure, since reclaiming must work on a full heap
   */
  public <T> void change(T operand, Consumer<T> change) {
    try {
      change.accept(operand);
    } catch (PoolFullException e) {
      throw e;
    } catch (RuntimeException | OutOfMemoryError | InternalError e) {
      cutShort = true;
      throw e;
    } catch (Error e) {
      broken = e;
      throw e;
    }
  }

  void changeUnderGuard(Consumer<Guard> change) {
    Guard guard = enter();
    try {
      change(guard, change);
    } finally {
      guard.exit();
    }
  }

  /** Lengthens the pool to at least this size. */
  public void grow(long size) {
    Guard guard = enter();
    try {
      checkWritable();
      growth.growTo(size);
    } finally {
      guard.exit();
    }
  }

  /**
   * Cuts off an end of the pool whose chunks are free. Nothing may be running. An allocator is told
   * of growth only, so it is replaced, as if the pool had been closed and opened.
   */
  void shorten(long size) {
    checkWritable();
    try {
      medium.endUpdates();
      occupancy.saveBitmaps();
      chunks.restack(size);
      image.header().setSize(size);
      growth.shortened(size);
      medium.shorten(size);
      region.releaseScratch();
      allocator = provider.open(region);
      allocator.start(withoutBlocks(image.table()::bitmap), false);
      guards.renewAllocator();
      medium.beginUpdates();
    } catch (RuntimeException | Error e) {
      halfShortened = true;
      broken = e;
      throw e;
    }
  }

  private LongUnaryOperator withoutBlocks(LongUnaryOperator live) {
    return page -> chunks.holdsBlocks(page) ? 0 : live.applyAsLong(page);
  }

  /** Writes every update that has returned to the disk, if the mode has not done so already. */
  public void sync() {
    Guard guard = enter();
    try {
      if (medium.isReadOnly()) {
        return;
      }
      checkWritable();
      if (Header.needsCache(medium.guarantee())) {
        image.syncAll();
      } else {
        medium.syncUpdates();
      }
    } finally {
      guard.exit();
    }
  }

  /** The psyncs of operations that have ended; exact once their threads are joined. */
  public long psyncs(Activity activity) {
    return guards.psyncs(activity);
  }

  public long allocatorPsyncs() {
    return region.psyncs();
  }

  /** Counts a transaction that runs again, or a commit that is tried again. */
  public void countRetry() {
    retries.increment();
  }

  public long retries() {
    return retries.sum();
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
    guards.close();
    try (medium) {
      if (medium.isReadOnly()) {
        return;
      }
      if (halfShortened) {
        checkWritable();
      }
      medium.checkWritable();
      if (needsRecovery || wasCutShort() || (sweep != null && sweep.isPending())) {
        image.leaveForRecovery();
        return;
      }
      medium.endUpdates();
      guards.yieldAllSpace();
      save.run();
      long checksum = occupancy.saveBitmaps();
      // Else a crash could leave a pool that calls itself clean, with links, flags or bitmaps that
      // were never flushed.
      image.syncAll();
      image.header().markClean(checksum);
    }
  }

  /** What to run once nothing can reach this pool. It does nothing if the pool was closed. */
  public Runnable releaser() {
    return new Releaser(image, epochs);
  }
}
