package io.perdure.runtime.mapped;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.bindings.Libc;
import io.perdure.bindings.Libraries;
import io.perdure.bindings.NativeException;
import io.perdure.bindings.Pmem;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Medium;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Sealed;
import io.perdure.runtime.log.LoggedMedium;
import io.perdure.spi.Memory;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file or a devdax device, mapped into memory.
 *
 * <p>A file is mapped once, far beyond its end, so growing it moves nothing and retires nothing.
 * That is why this class calls {@code mmap} itself: {@code pmem_map_file} maps only the length a
 * file has. It tells persistent memory as libpmem does, by whether the kernel grants MAP_SYNC.
 */
public final class MappedMedium implements Medium {
  /** How far a file can grow while it is open, unless the caller asks for more. */
  public static final long DEFAULT_CAPACITY = 256L << 30;

  /** How long an update may wait for the disk in {@code buffered} mode, unless the caller says. */
  public static final Duration DEFAULT_SYNC_INTERVAL = Duration.ofMillis(100);

  private static final Logger LOG = LoggerFactory.getLogger(MappedMedium.class);
  private static final int SLOTS = 1024;
  private static final int SPINS = 8;
  private static final int PATIENCE = 2000;
  private static final long PAGE = 4096;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Path path;
  private final PoolFile file;
  private final boolean empty;
  private final boolean sparse;
  private final long capacity;
  private final @Nullable String shortage;
  private final long randomFrom;
  private final Backing backing;
  private final Mode mode;
  private final WriteFailure failure;
  private final Msync msync;
  private final MappedMemory mapped;
  private final Memory pool;
  private final FileDisk disk;
  private final Set<MappedMemory> scratches = ConcurrentHashMap.newKeySet();

  // Guarded by this.
  private boolean closed;

  /**
   * With no durability, the mapping is read-only.
   *
   * @param least the size that must be mapped, if that is more than the file's length
   */
  private MappedMedium(
      Path path, PoolFile file, long least, @Nullable Durability durability, Capacity wanted) {
    this.path = path;
    this.file = file;
    this.failure = new WriteFailure(path);
    this.msync = new Msync(path.toString(), this::recordFailure);
    boolean writable = durability != null;
    long length = Math.min(file.length(), Geometry.MAX_SIZE);
    this.empty = length == 0;
    Blocks blocks = new Blocks(file, path);
    long[] holes =
        !writable && !file.isDevice() && blocks.isSparse() ? blocks.holes() : new long[0];
    long dax;
    long base;
    // Or two stores could each count on the same free addresses.
    synchronized (MappedMedium.class) {
      if (writable && !file.isDevice()) {
        AddressSpace addresses = AddressSpace.now();
        this.capacity = addresses.grant(Math.max(length, least), wanted);
        this.shortage = capacity < wanted.onRequest() ? addresses.shortage() : null;
      } else {
        this.capacity = Math.max(length, PAGE);
        this.shortage = null;
      }
      dax = Libc.mapDax(file.descriptor(), capacity, writable);
      base = dax != 0 ? dax : Libc.map(file.descriptor(), capacity, writable);
    }
    if (shortage != null && capacity < wanted.expected()) {
      LOG.warn(
          "{} can grow to only {} bytes, not {}: {}", path, capacity, wanted.expected(), shortage);
    }
    try {
      this.backing = backing(path, file, dax != 0);
      this.mode =
          durability == null
              ? new Mode(Durability.PROCESS, Durability.PROCESS)
              : Mode.choose(durability, backing, path);
    } catch (RuntimeException e) {
      Libc.unmap(base, capacity);
      throw e;
    }
    boolean syncs = mode.guarantee() == Durability.SYNC;
    this.mapped = new MappedMemory(base, length, mode.flushesLines(), syncs ? msync : null);
    this.disk = new FileDisk(path, file, this, mapped, msync);
    this.sparse = holes.length > 0;
    this.pool =
        writable ? mapped : new ReadOnlyMemory(sparse ? new SparseMemory(mapped, holes) : mapped);
    // Reading ahead makes large folios, and an msync writes a dirty one whole. New space has
    // nothing to read anyway.
    this.randomFrom = syncs ? Math.ceilDiv(length, PAGE) * PAGE : capacity;
    Libc.advise(base + randomFrom, capacity - randomFrom, Libc.Advice.RANDOM);
  }

  /** Opens a pool for use, so that it can grow to {@code capacity}. */
  public static MappedMedium open(Path path, Durability durability, long capacity) {
    return open(path, durability, Capacity.of(capacity));
  }

  /** Opens a pool for use. A file must hold one, and a device may hold anything. */
  public static MappedMedium open(Path path, Durability durability, Capacity capacity) {
    loadHelper();
    PoolFile file = PoolFile.open(path, true);
    return takeOver(
        path,
        file,
        () -> {
          if (file.isDevice()) {
            return new MappedMedium(path, file, 0, durability, capacity);
          }
          Arrival found = Arrival.prepare(path, file);
          Capacity wanted = found.fixedSize() ? capacity.fixed() : capacity;
          MappedMedium medium = new MappedMedium(path, file, 0, durability, wanted);
          medium.failure.setNeedsCache(found.needsCache());
          return medium;
        });
  }

  /** Opens a pool so that nothing can change it. */
  public static MappedMedium openReadOnly(Path path) {
    loadHelper();
    PoolFile file = PoolFile.open(path, false);
    return takeOver(path, file, () -> view(path, file));
  }

  /**
   * Maps an empty file, which the caller is going to extend to {@code size}. If it throws, the file
   * is still open.
   */
  static MappedMedium create(
      Path path, PoolFile file, long size, Durability durability, Capacity capacity) {
    try {
      return new MappedMedium(path, file, size, durability, capacity);
    } catch (NativeException e) {
      throw PoolFile.failure("map", path, e);
    }
  }

  /** Maps a file for reading. {@link #unmap} ends that and leaves the file open. */
  static MappedMedium view(Path path, PoolFile file) {
    return new MappedMedium(path, file, 0, null, Capacity.of(0));
  }

  private static MappedMedium takeOver(Path path, PoolFile file, Supplier<MappedMedium> map) {
    try {
      return map.get();
    } catch (RuntimeException | Error e) {
      file.close();
      if (e instanceof NativeException cause) {
        throw PoolFile.failure("map", path, cause);
      }
      throw e;
    }
  }

  static void loadHelper() {
    try {
      Libraries.loadHelper();
    } catch (NativeException e) {
      throw new PerdureException(String.valueOf(e.getMessage()), e);
    }
  }

  /** As {@link #withLog(Duration, long)}, with the defaults. */
  public Medium withLog() {
    return withLog(DEFAULT_SYNC_INTERVAL, 0);
  }

  /**
   * Returns the medium that updates are to use: this one under a log, if its mode has one.
   *
   * @param memoryLimit the most bytes that changed pages may take, or 0 for the default
   */
  public Medium withLog(Duration syncInterval, long memoryLimit) {
    if (mode.guarantee() != Durability.SYNC) {
      return this;
    }
    Medium logged =
        new LoggedMedium(
            this,
            disk,
            new LogThreads(syncInterval),
            mode.durability() == Durability.BUFFERED,
            memoryLimit != 0 ? memoryLimit : Math.min(1L << 30, AddressSpace.physicalMemory() / 8));
    return new ForwardingMedium(logged, mapped.readThrough(logged.pool()));
  }

  /**
   * Returns the medium that a read-only store is to use, if this one is from {@link #openReadOnly}.
   * If it throws, this one is closed.
   */
  public Medium privateCopy() {
    try {
      return new PrivateCopy(this, mapPrivately() ? mapped : new CopiedPages(this, mapped));
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  /** Has the kernel copy each page that is stored to, and tells whether it will. */
  private boolean mapPrivately() {
    // A device has only shared mappings, and tmpfs gives blocks to a hole that a mapping touches.
    if (file.isDevice()
        || (sparse && backing == Backing.TMPFS)
        || !AddressSpace.now().affordsPrivate(capacity)) {
      return false;
    }
    try {
      Libc.remapPrivate(mapped.base(), capacity, file.descriptor());
    } catch (NativeException e) {
      throw PoolFile.failure("map", path, e);
    }
    try {
      Libc.allowStores(mapped.base(), capacity);
      return true;
    } catch (NativeException e) {
      // Strict overcommit wants memory for every page, though few are ever copied.
      return false;
    }
  }

  public Backing backing() {
    return backing;
  }

  /** The kind of memory, in words. */
  public String describe() {
    boolean eadr = backing.isDax() && mode.flushesLines() && Pmem.hasAutoFlush();
    return backing + (eadr ? ", eADR" : "");
  }

  /** The most that a copy of this pool may allow. */
  public synchronized Permissions permissionsOfCopy() {
    if (closed) {
      throw new IllegalStateException("the store is closed");
    }
    try {
      return Permissions.ofCopy(file);
    } catch (IOException e) {
      throw new PerdureException("cannot read the permissions of " + path + ": " + e, e);
    }
  }

  /**
   * Puts what lies beyond the end of the pool out of reach of damaged links. Nothing may be
   * running.
   */
  public void confine(long size) {
    mapped.resize(Math.min(size, mapped.size()));
  }

  /**
   * Refuses all further writes if someone who ignores the lock has shortened the file. Touching
   * what they cut off raises a signal, and lengthening the file would fill it with zeros.
   */
  @Override
  public synchronized void noticeTruncation() {
    // In this order, since growth lengthens the file first.
    long size = Math.max(mapped.size(), disk.neededLength());
    if (!closed) {
      msync.measure(file, size, path);
    }
  }

  @Override
  public String name() {
    return path.toString();
  }

  @Override
  public Memory pool() {
    return pool;
  }

  @Override
  public boolean isEmpty() {
    return empty;
  }

  @Override
  public Memory scratch(long bytes) {
    return mapScratch(bytes);
  }

  private MappedMemory mapScratch(long bytes) {
    long length = (Math.max(bytes, 1) + PAGE - 1) & -PAGE;
    try {
      MappedMemory scratch = new MappedMemory(Libc.mapAnonymous(length), length, false, null);
      scratches.add(scratch);
      return scratch;
    } catch (NativeException e) {
      throw PoolFile.failure("reserve memory for", path, e);
    }
  }

  @Override
  public Memory denseScratch(long bytes) {
    MappedMemory scratch = mapScratch(bytes);
    // The first megabyte stays in small pages, so a small structure stays small.
    long small = 1 << 20;
    if (scratch.size() > small) {
      Libc.advise(scratch.base() + small, scratch.size() - small, Libc.Advice.HUGE_PAGES);
    }
    return scratch;
  }

  @Override
  public void release(Memory scratch) {
    if (scratch instanceof MappedMemory memory && scratches.remove(memory)) {
      unmap(memory, memory.size());
    }
  }

  @Override
  public Memory control(int bytes) {
    return new MappedMemory(Arena.ofAuto().allocate(bytes, 2 * Memory.LINE));
  }

  @Override
  public void sync(long offset, long length, long stride, long width) {
    long start = mapped.range(offset, length);
    // msync fails on devdax. Everywhere else the kernel knows which pages are dirty.
    if (backing != Backing.DEVDAX) {
      msync.sync(start, length);
      // The first sync is the one that marks the pool as in use, and updates follow it.
      failure.setNeedsCache(Header.needsCache(guarantee()));
      return;
    }
    for (long at = 0; at < length; at += stride) {
      Pmem.persist(start + at, Math.min(width, length - at));
    }
  }

  @Override
  public void prefault(long offset, long length, boolean write) {
    if (sparse) {
      return;
    }
    long start = mapped.range(offset, length) & -PAGE;
    long bytes = length + offset % PAGE;
    // Around each small range, the kernel would read megabytes that nobody asked for.
    boolean exact =
        backing == Backing.FILE && length <= Geometry.STANDARD.chunkBytes() && offset < randomFrom;
    if (exact) {
      Libc.advise(start, bytes, Libc.Advice.RANDOM);
    }
    Libc.advise(start, bytes, write ? Libc.Advice.POPULATE_WRITE : Libc.Advice.POPULATE_READ);
    if (exact) {
      Libc.advise(start, bytes, Libc.Advice.NORMAL);
    }
  }

  @Override
  public long capacity() {
    return capacity;
  }

  @Override
  public @Nullable String shortage() {
    return shortage;
  }

  @Override
  public long affordable(long bytes) {
    return AddressSpace.now().share(bytes);
  }

  @Override
  public void extend(long size) {
    long old = mapped.size();
    if (size <= old) {
      return;
    }
    if (size > capacity) {
      String remedy =
          shortage == null
              ? "open it with a larger maximum size"
              : "open it with a larger maximum size, and if that is not enough, " + shortage;
      throw new PerdureException(
          file.isDevice()
              ? "%s is a device of %d bytes and cannot grow: back it up to a larger one"
                  .formatted(path, capacity)
              : "%s can grow to %d bytes while it is open: %s".formatted(path, capacity, remedy));
    }
    if (file.isDevice()) {
      mapped.resize(size);
      return;
    }
    noticeTruncation();
    checkWritable();
    new Blocks(file, path).lengthen(old, size);
    if (old == 0) {
      msync.syncFile(file.descriptor(), size);
    } else {
      // On Linux this is an fdatasync of the range, which covers the file's length. An fsync would
      // also write every page that links and buckets have dirtied.
      msync.sync(mapped.base() + size - PAGE, PAGE);
    }
    mapped.resize(size);
  }

  @Override
  public synchronized void shorten(long size) {
    if (file.isDevice()) {
      return;
    }
    confine(size);
    try {
      Libc.truncate(file.descriptor(), size);
    } catch (NativeException e) {
      throw PoolFile.failure("shorten", path, e);
    }
  }

  @Override
  public Durability guarantee() {
    return mode.guarantee();
  }

  @Override
  public void checkWritable() {
    msync.checkHealthy();
  }

  @Override
  public long bootId() {
    try {
      UUID id =
          UUID.fromString(Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip());
      return Sealed.mix(id.getMostSignificantBits()) ^ id.getLeastSignificantBits();
    } catch (IOException | IllegalArgumentException e) {
      throw new PerdureException("cannot read this boot's id: mount /proc", e);
    }
  }

  @Override
  public long stamp() {
    try {
      return file.stamp();
    } catch (IOException e) {
      // It then matches nothing, which is the safe side.
      return random();
    }
  }

  @Override
  public long random() {
    return RANDOM.nextLong();
  }

  @Override
  public int slots() {
    return SLOTS;
  }

  @Override
  public int parallelism() {
    return Runtime.getRuntime().availableProcessors();
  }

  @Override
  public int thread() {
    return (int) Thread.currentThread().threadId();
  }

  @Override
  @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on the yield.
  public boolean pause(int attempt) {
    if (attempt < SPINS) {
      Thread.yield();
      return true;
    }
    // An interrupted thread would not park, and so would run out of patience at once.
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(Math.min(attempt, 100) * 10_000L);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return attempt < PATIENCE;
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      try (file) {
        disk.close();
        failure.close(file, mapped, this::unmap);
      }
    }
  }

  void unmap() {
    List.copyOf(scratches).forEach(this::release);
    unmap(mapped, capacity);
  }

  private PerdureException recordFailure(NativeException cause) {
    return failure.record(mapped, cause);
  }

  private static void unmap(MappedMemory memory, long length) {
    // Whoever wrongly kept a reference now gets an exception, not a signal.
    memory.resize(0);
    Libc.unmap(memory.base(), length);
  }

  private static Backing backing(Path path, PoolFile file, boolean dax) {
    if (file.isDevice()) {
      return Backing.DEVDAX;
    }
    if (dax) {
      return Backing.FSDAX;
    }
    try {
      return PoolFile.fileSystem(path).type().equals("tmpfs") ? Backing.TMPFS : Backing.FILE;
    } catch (IOException e) {
      return Backing.FILE;
    }
  }
}
