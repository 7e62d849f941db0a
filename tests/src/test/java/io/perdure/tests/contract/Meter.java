package io.perdure.tests.contract;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.Medium;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;

/** Opens a pool, and counts what one thread reads of it, or the volatile memory that it uses. */
public final class Meter implements AutoCloseable {
  private static final long CAPACITY = MappedMedium.DEFAULT_CAPACITY;
  private static final int PAGE = 4096;

  public final Engine engine;

  private final BitSet linesRead = new BitSet();
  private final Set<Scratch> scratches = new HashSet<>();

  private Meter(Path pool, boolean reads) {
    Medium file = MappedMedium.open(pool, Durability.PROCESS, CAPACITY);
    Medium metered =
        reads ? new ForwardingMedium(file, new Reads(file.pool())) : new Volatile(file);
    this.engine = Recovery.open(metered, CAPACITY);
  }

  public static Meter ofReads(Path pool) {
    return new Meter(pool, true);
  }

  static Meter ofVolatileMemory(Path pool) {
    return new Meter(pool, false);
  }

  /** The distinct lines of the pool that were read since the last call, or since opening began. */
  public int takeLinesRead() {
    int lines = linesRead.cardinality();
    linesRead.clear();
    return lines;
  }

  /** The off-heap pages that have been written and not released, in bytes. */
  long volatileBytes() {
    return scratches.stream().mapToLong(scratch -> scratch.pages.cardinality()).sum() * PAGE;
  }

  @Override
  public void close() {
    engine.close();
  }

  private final class Reads extends ForwardingMemory {
    Reads(Memory pool) {
      super(pool);
    }

    @Override
    public long load(long offset) {
      linesRead.set((int) (offset / LINE));
      return super.load(offset);
    }

    @Override
    public void read(long offset, byte[] target, int from, int length) {
      linesRead.set((int) (offset / LINE), (int) Math.ceilDiv(offset + length, LINE));
      super.read(offset, target, from, length);
    }
  }

  private final class Volatile extends ForwardingMedium {
    Volatile(Medium file) {
      super(file, file.pool());
    }

    @Override
    public Memory scratch(long bytes) {
      return watch(super.scratch(bytes));
    }

    @Override
    public Memory denseScratch(long bytes) {
      return watch(super.denseScratch(bytes));
    }

    @Override
    public void release(Memory memory) {
      scratches.remove(memory);
      super.release(((Scratch) memory).inner);
    }

    private Memory watch(Memory memory) {
      Scratch scratch = new Scratch(memory);
      scratches.add(scratch);
      return scratch;
    }
  }

  private static final class Scratch extends ForwardingMemory {
    final Memory inner;
    final BitSet pages = new BitSet();

    Scratch(Memory inner) {
      super(inner);
      this.inner = inner;
    }

    @Override
    public void store(long offset, long value) {
      pages.set((int) (offset / PAGE));
      super.store(offset, value);
    }

    @Override
    public boolean cas(long offset, long expected, long value) {
      pages.set((int) (offset / PAGE));
      return super.cas(offset, expected, value);
    }
  }
}
