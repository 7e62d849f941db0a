package io.perdure.store;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.PoolInUseException;
import io.perdure.engine.Backup;
import io.perdure.engine.Engine;
import io.perdure.engine.OpenStructure;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.OrderedMap;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.maps.blocks.Transactions;
import io.perdure.recovery.Recovery;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Usage;
import io.perdure.runtime.format.CodecTable;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.runtime.mapped.PendingPool;
import io.perdure.store.internal.StoreAccess;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An open pool, and the named sets and maps in it. It is safe for any number of threads. A pool may
 * be open in one store that writes, or in any number that are {@linkplain StoreOptions#readOnly
 * read-only}.
 *
 * {@snippet :
 * try (Store store = Store.openOrCreate(Path.of("orders.pool"))) {
 *   DurableLongMap orders = store.hashMap("orders");
 *   orders.put(42, 1999); // durable when it returns
 * }
 * }
 *
 * <p>A method that returns a structure makes it if the name is new, and throws {@link
 * PerdureException} if the name belongs to another kind. A name is 1 to 128 bytes of UTF-8 with no
 * control characters.
 *
 * <p>A store should be closed. If it is not, and neither it nor any of its structures, views or
 * cursors can be reached any more, the garbage collector's next run gives up its lock and logs a
 * warning. Nothing is lost, and the next opening recovers the pool.
 */
public final class Store implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Store.class);
  private static final Cleaner CLEANER = Cleaner.create();

  static {
    StoreAccess.grant(store -> store.engine);
  }

  private final MappedMedium medium;
  private final Engine engine;

  private final Transactions transactions;
  private final String allocator;
  private final RecoveryReport recovery;

  /** Opening began at {@code start}, a value of {@link System#nanoTime}. */
  private Store(long start, MappedMedium medium, StoreOptions options) {
    this.medium = medium;
    Medium used =
        options.readOnly
            ? medium.privateCopy()
            : medium.withLog(options.syncInterval, options.memoryLimit);
    Recovery.Opened opened = Recovery.open(used, Allocators::find, options.limit(), phase -> {});
    this.engine = opened.engine();
    this.transactions = Transactions.of(engine);
    if (opened.lostRecords() > 0) {
      LOG.warn(
          "{} has lost its last {} changes of lines, which were not yet synced: that is normal"
              + " after a power loss or a failed write, and otherwise means damage",
          medium.name(),
          opened.lostRecords());
    }
    medium.confine(engine.pool().size());
    // Every structure and cursor holds the pool, though none holds the store.
    Runnable release = engine.pool().releaser();
    CLEANER.register(
        engine.pool(),
        () -> {
          medium.noticeTruncation();
          release.run();
        });

    this.allocator = engine.pool().image().header().allocator();
    this.recovery = BackgroundRecovery.start(opened, start);
  }

  /** As {@link #create(Path, StoreOptions)}, with the default options. */
  public static Store create(Path path) {
    return create(path, StoreOptions.defaults());
  }

  /**
   * Makes a pool in a new file, or on a blank devdax device, and opens it. A crash leaves either no
   * pool or an empty one.
   *
   * @throws PerdureException if something is there already
   * @throws IllegalArgumentException if the options are read-only
   */
  public static Store create(Path path, StoreOptions options) {
    return new Store(System.nanoTime(), Pools.create(path, options), options);
  }

  /** As {@link #open(Path, StoreOptions)}, with the default options. */
  public static Store open(Path path) {
    return open(path, StoreOptions.defaults());
  }

  /**
   * Opens a pool, and recovers it if it was not closed.
   *
   * @throws PoolInUseException if another store has it open, unless both are read-only
   * @throws DamagedPoolException if it is truncated or damaged
   * @throws PerdureException if there is no pool there that this version can open
   */
  public static Store open(Path path, StoreOptions options) {
    return new Store(
        System.nanoTime(),
        options.readOnly
            ? MappedMedium.openReadOnly(path)
            : MappedMedium.open(path, options.durability, options.capacity()),
        options);
  }

  /** As {@link #openOrCreate(Path, StoreOptions)}, with the default options. */
  public static Store openOrCreate(Path path) {
    return openOrCreate(path, StoreOptions.defaults());
  }

  /**
   * Opens a pool, first making it if there is no such file or the device is blank. With read-only
   * options it only opens.
   */
  public static Store openOrCreate(Path path, StoreOptions options) {
    if (!options.readOnly && PendingPool.isVacant(path)) {
      try {
        return create(path, options);
      } catch (PerdureException e) {
        // Someone else may have made it first.
        if (PendingPool.isVacant(path)) {
          throw e;
        }
      }
    }
    return open(path, options);
  }

  /**
   * Verifies a pool that is not open, without changing a byte. A pool that only needs recovery is
   * sound.
   *
   * @return what is damaged and where, a line each and at most 100; empty if the pool is sound
   * @throws PerdureException if there is no pool there that this version can read
   */
  public static List<String> check(Path pool) {
    return Inspection.check(pool);
  }

  /**
   * Copies whatever can still be read from a pool that is not open to a new one. The original is
   * never changed, and nobody can read the copy who cannot read the original.
   *
   * @return what was found damaged, as by {@link #check}
   */
  public static List<String> salvage(Path pool, Path copy) {
    return Inspection.salvage(pool, copy);
  }

  /** Returns a hash map from {@code long} to {@code long}. */
  public DurableLongMap hashMap(String name) {
    return new DurableLongMap((LongMap) findOrCreate(name, BlockMapType.HASH));
  }

  /** Returns a map from {@code long} to {@code long} that is sorted by key. */
  public DurableOrderedMap orderedMap(String name) {
    return new DurableOrderedMap((OrderedMap) findOrCreate(name, BlockMapType.ORDERED));
  }

  /**
   * Returns a hash map of keys and values that are stored as bytes. Keys, and the values that
   * conditional updates expect, are compared by their bytes, and arrays go by their content in its
   * views too. It takes no nulls. {@code putAll} and {@code keySet().remove} do not decode the old
   * value, so they also serve for one that the codec cannot read.
   *
   * <p>A key over 4 KiB or a value over 16 MiB is refused with {@link IllegalArgumentException}.
   * The functions given to {@code compute} and {@code merge} may be called more than once.
   *
   * @throws PerdureException if the map records the name of a codec whose bytes one of these would
   *     misread. {@link Codec#bytes} and codecs without a name are never refused.
   */
  public <K, V> ConcurrentMap<K, V> map(String name, Codec<K> keys, Codec<V> values) {
    return new CodecMap<>(byteMap(name, false, keys, values), keys, values);
  }

  /**
   * As {@link #map}, but sorted by the bytes of the keys, taken as unsigned. With {@link
   * Codec#string} that is the order of Unicode code points, and with the other codecs that {@link
   * Codec} makes it is the natural order of the keys.
   */
  public <K, V> DurableSortedMap<K, V> sortedMap(String name, Codec<K> keys, Codec<V> values) {
    return new SortedMapView<>(byteMap(name, true, keys, values), keys, values);
  }

  /**
   * Returns a reader of the values of a {@linkplain #map map} or {@linkplain #sortedMap sorted
   * map}.
   *
   * @throws PerdureException if there is no such map of this name
   */
  public ValueReader valueReader(String name) {
    OpenStructure<?> found = engine.find(Objects.requireNonNull(name, "name"));
    if (found == null) {
      throw new PerdureException(
          "there is no map named '" + name + "': make it with map or sortedMap first");
    }
    if (!(found.structure() instanceof ByteMap map)) {
      throw new PerdureException(
          "'%s' is %s, and has no values of bytes".formatted(name, found.type().describe()));
    }
    return new ValueReader(map);
  }

  /** Returns a list, with the algorithm's {@linkplain Algorithm#defaultSearch default search}. */
  public DurableLongSet list(String name, Algorithm algorithm) {
    return list(name, algorithm, algorithm.defaultSearch());
  }

  /**
   * Returns a list. The pool records its algorithm; the search belongs to the returned object.
   *
   * @throws IllegalArgumentException if the algorithm does not have this search
   */
  public DurableLongSet list(String name, Algorithm algorithm, Search search) {
    Objects.requireNonNull(search, "search");
    if (!algorithm.hasSearchVariants() && search != algorithm.defaultSearch()) {
      throw new IllegalArgumentException(
          algorithm + " has only the " + algorithm.defaultSearch() + " search, not " + search);
    }
    return new DurableLongSet(engine.findOrCreate(name, StructureTypes.of(algorithm)), search);
  }

  /**
   * Reads and writes several maps as one step, which other threads and a crash see whole or not at
   * all. It is serializable together with the operations on single keys, and on return as durable
   * as they are.
   *
   * {@snippet :
   * store.transact(tx -> {
   *   tx.put(balances, from, tx.get(balances, from) - amount);
   *   tx.put(balances, to, tx.get(balances, to) + amount);
   * });
   * }
   *
   * <p>The function sees its own writes, and never a state that did not exist. It runs again if a
   * key that it has read changes before it commits, so it should have no other effects. If it
   * throws, nothing changes. Lists and scans take no part, and what is done directly to a map takes
   * none either.
   *
   * @throws IllegalStateException if this thread is in a transaction already
   * @throws PoolFullException if there is no room, and then nothing has changed
   * @throws PerdureException if a write to the disk fails. After that, and after an {@link
   *     OutOfMemoryError} in the commit, the transaction may have taken effect, as a whole.
   */
  public void transact(Consumer<? super Transaction> work) {
    Objects.requireNonNull(work, "work");
    transactAndGet(
        transaction -> {
          work.accept(transaction);
          return true;
        });
  }

  /** As {@link #transact}, and returns what the last run of the function returned. */
  public <T extends @Nullable Object> T transactAndGet(
      Function<? super Transaction, ? extends T> work) {
    Objects.requireNonNull(work, "work");
    if (engine.pool().isClosed()) {
      throw new IllegalStateException("the store is closed");
    }
    return Transaction.<T>run(transactions, work);
  }

  /** {@return the structures, sorted by name} */
  public List<StructureInfo> structures() {
    CodecTable codecs = engine.pool().image().catalog().codecs();
    return engine.entries().stream()
        .map(entry -> new StructureInfo(entry, codecs.snapshot(entry)))
        .toList();
  }

  /**
   * Removes a structure, atomically and durably, and frees its space. It waits for the operations
   * that are running.
   *
   * @return false if there is none of this name
   */
  public boolean drop(String name) {
    return engine.drop(Objects.requireNonNull(name, "name"));
  }

  /**
   * Lengthens the pool to at least this size while it is in use. A crash leaves the old size or the
   * new one.
   *
   * @throws IllegalArgumentException if the pool is larger already
   * @throws PoolFullException if the disk has no room
   */
  public void grow(long bytes) {
    if (engine.pool().isClosed()) {
      throw new IllegalStateException("the store is closed");
    }
    long size = engine.pool().size();
    if (Geometry.STANDARD.roundUp(StoreOptions.checkSize(bytes)) < size) {
      throw new IllegalArgumentException(
          "the pool has " + size + " bytes and cannot shrink to " + bytes + ": compact it instead");
    }
    engine.pool().grow(bytes);
  }

  /**
   * Gives free space back to the file system, while the store is in use. It packs the maps, moves
   * their entries to the start of the pool, and shortens the file. A crash at any step loses
   * nothing.
   *
   * <p>Lookups and updates go on, except for a few short pauses; the last of them also waits for
   * the disk. Making and dropping structures, and closing, wait until it has ended.
   *
   * <p>A pool of a fixed size is packed but keeps its size. Lists, the maps of release 1.0 and the
   * catalog of structures never move, so the file ends after the last of those; a {@linkplain
   * #backup backup} has no such limit.
   *
   * @return by how many bytes the pool has become shorter
   */
  public long compact() {
    medium.noticeTruncation();
    long before = engine.pool().size();
    engine.compact();
    Usage usage = engine.pool().occupancy().usage();
    if (usage.free() > Math.max(usage.live(), Pools.INITIAL_SIZE) && engine.pool().canGrow()) {
      LOG.warn(
          "{} keeps {} free bytes, because lists, maps of release 1.0 and the catalog never move:"
              + " back it up, and use the copy",
          medium.name(),
          usage.free());
    }
    return Math.max(0, before - engine.pool().size());
  }

  /**
   * Writes a compact copy to a new file while the store is in use. The copy holds every update that
   * returned before this call. Of later ones it may hold any, key by key, but a transaction is
   * there whole or not at all. It grows by itself, even if this pool does not, and nobody can read
   * it who cannot read this pool's file.
   */
  public void backup(Path copy) {
    Usage usage = engine.pool().occupancy().usage();
    long bytes = usage.live() + usage.metadata();
    Pools.createCopy(
        medium, bytes, copy, allocator, to -> Backup.copy(engine, to, StructureTypes::newest));
  }

  /**
   * Makes the updates that have returned as durable as the mode allows.
   *
   * <ul>
   *   <li>In {@code buffered} mode it waits until they are on the disk, so they survive power loss.
   *   <li>In {@code sync} and {@code pmem} mode they survive that already, and it returns at once.
   *   <li>In {@code process} and {@code emulated} mode it writes the whole pool to the disk. A pool
   *       that is open at a power loss is refused all the same, so this only leaves more for {@link
   *       #salvage} to find.
   *   <li>In a read-only store it does nothing.
   * </ul>
   *
   * @throws PerdureException if a write to the disk has failed, now or in the background
   */
  public void sync() {
    medium.noticeTruncation();
    engine.pool().sync();
  }

  /** {@return what updates survive; never {@code AUTO}, and {@code PROCESS} if read-only} */
  public Durability durability() {
    return engine.pool().medium().guarantee();
  }

  /** {@return what opening the pool did} */
  public RecoveryReport recovery() {
    return recovery;
  }

  /**
   * Reads the counters, which is cheap enough to do many times a second. It waits for no operation
   * and no disk, and also works after a failed write and after closing.
   */
  public Counters counters() {
    return new Counters(engine.pool());
  }

  /** Counts the pool's bytes and psyncs, which takes time in proportion to its size. */
  public Statistics statistics() {
    return new Statistics(engine.pool());
  }

  /**
   * Waits for the operations that are running, makes later ones throw, and writes what the next
   * opening needs to skip recovery. Closing again does nothing.
   */
  @Override
  public void close() {
    medium.noticeTruncation();
    engine.close();
  }

  private ByteMap byteMap(String name, boolean sorted, Codec<?> keys, Codec<?> values) {
    return StoreAccess.openMap(
        engine,
        name,
        sorted,
        Codecs.schemaOf(Objects.requireNonNull(keys, "keys")),
        Codecs.schemaOf(Objects.requireNonNull(values, "values")));
  }

  private Structure findOrCreate(String name, StructureType<?> type) {
    return engine.findOrCreateInFamily(name, StructureTypes.suitedTo(engine.pool(), type));
  }
}
