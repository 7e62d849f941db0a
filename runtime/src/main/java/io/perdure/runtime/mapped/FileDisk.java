package io.perdure.runtime.mapped;

import io.perdure.PoolFullException;
import io.perdure.bindings.Helper;
import io.perdure.bindings.Libc;
import io.perdure.bindings.NativeException;
import io.perdure.runtime.Medium;
import io.perdure.runtime.events.Timing;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.log.Disk;
import io.perdure.runtime.log.LogArea;
import io.perdure.spi.Memory;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An ordinary file, as its log uses it. */
final class FileDisk implements Disk, AutoCloseable {
  private static final int PAGE = 4096;

  /** Linux reads no more on one advice than the disk's read-ahead, which is this by default. */
  private static final int READ_AT_ONCE = 128 << 10;

  private final Path path;
  private final PoolFile file;
  private final Medium medium;
  private final MappedMemory pool;
  private final Msync msync;

  /**
   * A descriptor for the ring alone, or -1. Linux tells each descriptor of a failed write once, so
   * a commit and a checkpoint that overlap both learn of it.
   */
  private int ring = -1;

  private @Nullable MappedMemory window;
  private long shownFrom;
  private long shown;
  private boolean isolated;
  private volatile long length;

  /** The memory is the medium's mapping of the file, and {@code msync} keeps its first failure. */
  FileDisk(Path path, PoolFile file, Medium medium, MappedMemory pool, Msync msync) {
    this.path = path;
    this.file = file;
    this.medium = medium;
    this.pool = pool;
    this.msync = msync;
  }

  /** How long the file must be for its log, or 0 if it has none. */
  long neededLength() {
    return length;
  }

  @Override
  public int pageBytes() {
    return PAGE;
  }

  @Override
  public LogArea areaAfter(long poolSize) {
    return LogArea.standard(poolSize);
  }

  @Override
  public long salt() {
    return medium.random();
  }

  @Override
  public Memory buffer(int bytes) {
    return medium.scratch(bytes);
  }

  @Override
  public void lengthen(long wanted) {
    if (ring < 0) {
      try {
        ring = Libc.openForDurableWrites(file.handle());
      } catch (NativeException e) {
        throw new PoolFullException("cannot open " + path + " a second time: " + e.getMessage());
      }
    }
    if (wanted > Geometry.MAX_SIZE) {
      throw new PoolFullException(
          "cannot make room in " + path + ": with its log it would pass 16 TiB");
    }
    long old = checkedLength();
    if (wanted > old) {
      new Blocks(file, path).lengthen(old, wanted);
    }
    length = wanted;
  }

  @Override
  public void isolate(long size) {
    boolean first = !isolated;
    if (first && !AddressSpace.now().affordsPrivate(size)) {
      length = 0;
      throw cannotIsolate(size);
    }
    try {
      if (first) {
        isolated = true;
        Libc.remapPrivate(pool.base(), medium.capacity(), file.descriptor());
      }
      Libc.allowStores(pool.base(), size);
    } catch (NativeException e) {
      if (first) {
        share();
      }
      throw cannotIsolate(size);
    }
    pool.resize(size);
  }

  @Override
  public void discard(long offset, long bytes) {
    Libc.advise(pool.range(offset, bytes), bytes, Libc.Advice.DISCARD);
  }

  @Override
  public void share() {
    try {
      Libc.remapShared(pool.base(), medium.capacity(), file.descriptor(), 0);
    } catch (NativeException e) {
      // Nothing may be mapped there now.
      pool.resize(0);
      throw PoolFile.failure("map", path, e);
    }
    isolated = false;
    length = 0;
  }

  @Override
  public MappedMemory window() {
    if (window == null) {
      window = (MappedMemory) medium.scratch(LogArea.MOST_STAGING_BYTES);
    }
    return window;
  }

  @Override
  public void show(long offset, long bytes) {
    long base = window().base();
    try {
      if (bytes > 0) {
        Libc.remapShared(base, bytes, file.descriptor(), offset);
        // Reading ahead would bring the ring into the cache, and make large folios.
        Libc.advise(base, bytes, Libc.Advice.RANDOM);
        // Else the first flush into each page would wait for a read of its own.
        for (long done = 0; done < bytes; done += READ_AT_ONCE) {
          Libc.advise(base + done, Math.min(READ_AT_ONCE, bytes - done), Libc.Advice.WILL_NEED);
        }
      } else if (shown > 0) {
        Libc.remapAnonymous(base, shown);
      }
    } catch (NativeException e) {
      throw PoolFile.failure("map the log of", path, e);
    }
    shownFrom = offset;
    shown = bytes;
  }

  @Override
  public void write(Memory buffer, long from, long bytes, long offset) {
    write(file.descriptor(), buffer, from, bytes, offset);
  }

  @Override
  public void writeDurably(Memory buffer, long from, long bytes, long offset) {
    Timing timing = Timing.sync(medium.name(), "log");
    try {
      write(ring, buffer, from, bytes, offset);
    } finally {
      timing.finish(bytes);
    }
  }

  /**
   * It leaves the staging area out, since each page that is written back costs the next flush into
   * it a page fault. Only msync takes a range, and it needs a shared mapping.
   */
  @Override
  public void sync() {
    Timing timing = Timing.sync(medium.name(), "pool");
    try {
      long shared = shown == 0 ? 0 : tryToMap(shownFrom);
      if (shared == 0) {
        Libc.fsync(file.descriptor());
        return;
      }
      try {
        Helper.msync(shared, shownFrom);
      } finally {
        Libc.unmap(shared, shownFrom);
      }
    } catch (NativeException e) {
      throw msync.fail(e);
    } finally {
      timing.finish(pool.size());
    }
  }

  /** Closes what the medium does not know of. It comes before the medium unmaps its memory. */
  @Override
  public void close() {
    if (ring >= 0) {
      Libc.close(ring);
    }
    if (shown > 0) {
      // The log has failed. Pages that stayed dirty would fail later, and the next opener be told.
      try {
        Libc.fsync(file.descriptor());
      } catch (NativeException e) {
        // The caller knows that the disk fails.
      }
    }
  }

  /** Maps the start of the file a second time, or returns 0 if addresses are too short for that. */
  private long tryToMap(long size) {
    try {
      return Libc.map(file.descriptor(), size, true);
    } catch (NativeException e) {
      return 0;
    }
  }

  private PoolFullException cannotIsolate(long size) {
    return new PoolFullException(
        "cannot map %d bytes of %s privately: %s"
            .formatted(size, path, AddressSpace.now().shortage()));
  }

  /** The length of the file. It throws if someone has shortened it, or a write has failed. */
  private long checkedLength() {
    // In this order, since growth lengthens the file first.
    long needed = length;
    long found = msync.measure(file, needed, path);
    msync.checkHealthy();
    return found;
  }

  private void write(int descriptor, Memory buffer, long from, long bytes, long offset) {
    // A write beyond the end would lengthen a truncated file with zeros, and so hide the loss.
    checkedLength();
    try {
      Helper.write(descriptor, ((MappedMemory) buffer).range(from, bytes), bytes, offset);
    } catch (NativeException e) {
      throw msync.fail(e);
    }
  }
}
