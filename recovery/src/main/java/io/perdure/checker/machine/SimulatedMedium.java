package io.perdure.checker.machine;

import io.perdure.Durability;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Setup;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Medium;
import io.perdure.runtime.log.LoggedMedium;
import io.perdure.spi.Memory;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The simulated {@link Medium}, for one life of the process. Everything in it is deterministic. */
public final class SimulatedMedium implements Medium {
  /** What {@link #random} gives, in turn. So every structure has the same hash function. */
  public static final List<Long> SEEDS = List.of(0x243f6a8885a308d3L, 0x13198a2e03707344L);

  /** Ends an observer that waits for another thread, since none can run beside it. */
  @SuppressWarnings("serial") // It never leaves the checker.
  public static final class ObserverWaits extends RuntimeException {
    ObserverWaits() {
      super("an observer has to wait", null, false, false);
    }
  }

  private static final int SLOTS = 8;
  private static final int PATIENCE = 4;

  public Monitor monitor = new SoloMonitor(false);

  /** The number of drains so far, those of observers included. */
  public int drains;

  /** The number of steps so far, those of observers included. */
  public long steps;

  private final SimulatedMemory pool;
  private final List<SimulatedMemory> memories = new ArrayList<>();
  private final Setup setup;
  private final long bootId;
  private int draws;
  private @Nullable SimulatedDisk disk;
  private Medium top = this;

  /**
   * Takes over the words, which are all that the pool and its log can grow to. In a mode with a log
   * they also hold the size.
   */
  public SimulatedMedium(long[] words, long size, Setup setup, long bootId) {
    long length = setup.isLogged() ? SimulatedDisk.length(words) : size;
    this.pool = new SimulatedMemory(this, SimulatedMemory.Role.POOL, 0, words, length);
    this.setup = setup;
    this.bootId = bootId;
    memories.add(pool);
  }

  public Setup setup() {
    return setup;
  }

  /**
   * Puts a disk under this medium and the shipped log on top, and returns the chores to be run.
   *
   * @param seed differs for each life of the process
   */
  public SimulatedBackground addLog(long seed) {
    SimulatedBackground background = new SimulatedBackground(this);
    disk = new SimulatedDisk(this, setup.log(), seed);
    Medium logged =
        new LoggedMedium(
            this,
            disk,
            background,
            setup.mode() == Durability.BUFFERED,
            (long) setup.log().pages * SimulatedDisk.PAGE);
    top = new ForwardingMedium(logged, new WatchedMemory(this, logged.pool(), disk.history));
    return background;
  }

  public @Nullable SimulatedDisk disk() {
    return disk;
  }

  /** What a pool is opened on: this medium, under its log if one has been added. */
  public Medium top() {
    return top;
  }

  /** Runs an action alone and unseen, and then undoes all that it wrote to memory. */
  public <T> T observe(Supplier<T> action) {
    Monitor interrupted = monitor;
    SoloMonitor solo = new SoloMonitor(true);
    monitor = solo;
    try {
      return action.get();
    } finally {
      solo.undo();
      monitor = interrupted;
    }
  }

  @Override
  public String name() {
    return "the simulated pool";
  }

  @Override
  public SimulatedMemory pool() {
    return pool;
  }

  @Override
  public boolean isEmpty() {
    return false;
  }

  @Override
  public Memory scratch(long bytes) {
    return add(SimulatedMemory.Role.SCRATCH, bytes);
  }

  @Override
  public Memory denseScratch(long bytes) {
    return scratch(bytes);
  }

  @Override
  public void release(Memory scratch) {
    ((SimulatedMemory) scratch).release();
  }

  @Override
  public Memory control(int bytes) {
    return add(SimulatedMemory.Role.CONTROL, bytes);
  }

  @Override
  public void sync(long offset, long length, long stride, long width) {
    BitSet lines = new BitSet();
    for (long at = 0; at < length; at += stride) {
      long end = offset + Math.min(length, at + width);
      lines.set((int) (offset + at) / Memory.LINE, (int) Math.ceilDiv(end, Memory.LINE));
    }
    monitor.step(pool, Access.SYNC, offset);
    // Syncing a private mapping writes nothing.
    if (disk == null || !disk.isIsolated()) {
      monitor.sync(lines);
    }
  }

  @Override
  public void prefault(long offset, long length, boolean write) {}

  @Override
  public long capacity() {
    int beyond = setup.isLogged() ? SimulatedDisk.bytesBeyondPool(setup.log()) : 0;
    return (long) pool.words.length * Long.BYTES - beyond;
  }

  @Override
  public void extend(long size) {
    pool.resize(Math.max(pool.size(), size));
  }

  @Override
  public void shorten(long size) {
    pool.resize(size);
    if (disk != null) {
      disk.setLength(size);
    }
  }

  @Override
  public Durability guarantee() {
    return setup.isLogged() ? Durability.SYNC : setup.mode();
  }

  @Override
  public void checkWritable() {}

  @Override
  public long bootId() {
    return bootId;
  }

  @Override
  public long random() {
    return SEEDS.get(draws++ % SEEDS.size());
  }

  @Override
  public int slots() {
    return SLOTS;
  }

  @Override
  public int parallelism() {
    return 1;
  }

  @Override
  public int thread() {
    return monitor.thread();
  }

  @Override
  public boolean pause(int attempt) {
    monitor.step(pool, Access.PAUSE, 0);
    return attempt < PATIENCE;
  }

  @Override
  public void close() {
    for (SimulatedMemory memory : memories) {
      if (memory.role != SimulatedMemory.Role.CONTROL) {
        memory.release();
      }
    }
  }

  boolean isObserved() {
    return thread() == Position.OBSERVER;
  }

  /** As {@link Monitor#wrote}. */
  void wrote(SimulatedMemory memory, int word, long before, long nextBefore, boolean both) {
    if (memory.role == SimulatedMemory.Role.BUFFER) {
      return;
    }
    monitor.wrote(memory, word, before, nextBefore, both);
    if (disk != null && !isObserved()) {
      disk.wrote(memory, word);
    } else if (memory.isPool()) {
      monitor.changed(memory.words, word);
    }
  }

  SimulatedMemory add(SimulatedMemory.Role role, long bytes) {
    long[] words = new long[(int) Math.ceilDiv(bytes, Long.BYTES)];
    memories.add(
        new SimulatedMemory(this, role, memories.size(), words, (long) words.length * Long.BYTES));
    return memories.getLast();
  }
}
