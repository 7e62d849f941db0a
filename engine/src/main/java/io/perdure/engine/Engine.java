package io.perdure.engine;

import io.perdure.DamagedPoolException;
import io.perdure.PerdureException;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.structure.Updates;
import io.perdure.engine.type.Holdings;
import io.perdure.engine.type.StructureType;
import io.perdure.engine.type.Volatiles;
import io.perdure.runtime.Latch;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.Catalog;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.CodecNames;
import io.perdure.runtime.format.CodecTable;
import io.perdure.runtime.format.Findings;
import java.lang.ref.Reference;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An open pool with its named structures: what the store wraps, and what the crash checker runs.
 * Making and dropping structures take a lock; operations on structures take none. It knows a
 * structure only through its {@link StructureType}, and nothing of crashes: recovery hands it a
 * pool that is ready.
 */
public final class Engine implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  private final Pool pool;
  private final Catalog catalog;
  private final Function<CatalogEntry, StructureType<?>> types;
  private final Volatiles volatiles = new Volatiles();
  private final Latch latch;

  // Guarded by the latch.
  private final Map<CatalogEntry, OpenStructure<?>> open = new LinkedHashMap<>();
  private boolean closed;

  /**
   * Writes nothing. The caller starts the pool before it shares the engine.
   *
   * @param types gives the type that a catalog entry records
   */
  public Engine(Pool pool, Function<CatalogEntry, StructureType<?>> types) {
    this.pool = pool;
    this.catalog = pool.image().catalog();
    this.types = types;
    this.latch = new Latch(pool.medium());
    catalog.entries().forEach(this::loadCodecNames);
  }

  public Pool pool() {
    return pool;
  }

  public Volatiles volatiles() {
    return volatiles;
  }

  StructureType<?> typeOf(CatalogEntry entry) {
    return types.apply(entry);
  }

  /**
   * Opens a structure that has to be filled in some other way than by loading it. Call it only
   * before the engine is shared.
   */
  public <S extends Structure> void adopt(
      CatalogEntry entry, StructureType<S> type, Consumer<S> fill) {
    S structure = type.create(pool, entry, volatiles);
    fill.accept(structure);
    open.put(entry, new OpenStructure<>(type, structure));
  }

  /** The structures, by name. */
  public List<CatalogEntry> entries() {
    return locked(catalog::entries);
  }

  /** Returns the structure with this name, or null. */
  public @Nullable OpenStructure<?> find(String name) {
    return locked(() -> Optional.ofNullable(catalog.find(name)).map(this::opened)).orElse(null);
  }

  /** Returns the structure with this name and type, which is durably made if there is none. */
  @SuppressWarnings("unchecked") // Only this type's own structures are accepted.
  public <S extends Structure> S findOrCreate(String name, StructureType<S> type) {
    return (S) findOrCreate(name, type, type::equals);
  }

  /** As {@link #findOrCreate}, but one that exists may have any type of the same family. */
  public Structure findOrCreateInFamily(String name, StructureType<?> type) {
    return findOrCreate(name, type, found -> found.family() == type.family());
  }

  /**
   * Durably replaces the names of the codecs of a map of bytes with what a function makes of them.
   * The function runs under the lock, and may throw to leave them as they are. A pool that takes no
   * updates keeps them in any case.
   */
  public void updateCodecNames(Structure map, UnaryOperator<CodecNames> change) {
    locked(
        () -> {
          CodecTable table = catalog.codecs();
          CodecNames old = table.get(map.entry());
          CodecNames wanted = change.apply(old);
          return wanted.equals(old)
              || !takesUpdates()
              || Updates.run(
                  pool,
                  guard -> {
                    makeVacancies(table.vacanciesFor(map.entry(), wanted));
                    table.set(map.entry(), wanted);
                    return true;
                  });
        });
  }

  /**
   * Durably removes a structure and frees its space, once the operations that are running have
   * ended. Returns false if there is none of this name.
   */
  public boolean drop(String name) {
    return locked(
        () -> {
          CatalogEntry entry = catalog.find(name);
          if (entry != null) {
            drop(entry);
          }
          return entry != null;
        });
  }

  /**
   * Packs the structures and shortens the pool, while it is in use.
   *
   * @throws DamagedPoolException if it meets damage, which leaves the pool as usable as it was
   */
  public void compact() {
    locked(
        () -> {
          pool.checkWritable();
          if (!pool.finishSweep(true)) {
            DamagedPoolException damage = Objects.requireNonNull(pool.sweep()).damage();
            throw damage != null
                ? new DamagedPoolException(damage.finding())
                : new PerdureException(
                    "%s had an update throw during its recovery: open it again, and then compact it"
                        .formatted(pool.medium().name()));
          }
          pool.compaction()
              .run(
                  () ->
                      catalog.entries().stream()
                          .filter(entry -> types.apply(entry).usesBlocks())
                          .forEach(entry -> opened(entry).compact()));
          return true;
        });
  }

  /** Opens every structure, and runs an action on them while none can be made or dropped. */
  public <T> T withAll(Function<List<OpenStructure<?>>, T> action) {
    return locked(
        () ->
            action.apply(catalog.entries().stream().<OpenStructure<?>>map(this::opened).toList()));
  }

  /** Waits for running operations, and closes the pool cleanly. Closing again does nothing. */
  @Override
  public void close() {
    latch.hold(
        () -> {
          if (!closed) {
            closed = true;
            try {
              pool.finishSweep(true);
            } finally {
              pool.close(() -> open.values().forEach(OpenStructure::save));
            }
          }
          return true;
        });
  }

  private Structure findOrCreate(
      String name, StructureType<?> type, Predicate<StructureType<?>> accepts) {
    Catalog.checkName(name);
    return locked(
        () -> {
          CatalogEntry entry = catalog.find(name);
          if (entry == null) {
            if (pool.medium().isReadOnly()) {
              throw new PerdureException(
                  "%s has no structure named '%s', and is open read-only, so none can be made"
                      .formatted(pool.medium().name(), name));
            }
            catalog.checkIdsLeft();
            entry = Updates.run(pool, guard -> addToCatalog(name, type));
          } else if (!accepts.test(types.apply(entry))) {
            throw new PerdureException(
                "'%s' is %s, not %s: open it as what it is, or choose another name"
                    .formatted(name, types.apply(entry).describe(), type.describe()));
          }
          return opened(entry).structure();
        });
  }

  private CatalogEntry addToCatalog(String name, StructureType<?> type) {
    makeVacancies(1);
    if (type.usesBlocks()) {
      pool.image().header().markBlocks();
    }
    CatalogEntry entry = catalog.add(name, type.code());
    loadCodecNames(entry);
    return entry;
  }

  private void loadCodecNames(CatalogEntry entry) {
    if (types.apply(entry).family().hasCodecs()) {
      catalog.codecs().load(entry);
    }
  }

  private boolean takesUpdates() {
    try {
      pool.checkWritable();
      return true;
    } catch (PerdureException e) {
      return false;
    }
  }

  private void makeVacancies(int count) {
    while (catalog.vacancies() < count) {
      long chunk = pool.chunks().claimForCatalog();
      if (chunk == 0) {
        throw NoRoom.INSTANCE;
      }
      catalog.addChunk(chunk, pool.image().geometry().chunkBytes(), Findings.STRICT);
    }
  }

  private void drop(CatalogEntry entry) {
    pool.checkWritable();
    // Else the sweep could take the lines that are about to be freed for garbage.
    pool.finishSweep(true);
    try {
      dropAndFree(opened(entry));
    } catch (DamagedPoolException e) {
      // Its links cannot be trusted to say what is its own, but recovery finds what is not.
      LOG.warn("{}; its space comes back when the pool is next opened", e.finding());
      pool.requireRecovery();
      open.remove(entry);
      if (catalog.find(entry.name()) != null) {
        catalog.remove(entry);
      }
    }
  }

  private void dropAndFree(OpenStructure<?> dropped) {
    CatalogEntry entry = dropped.structure().entry();
    dropped.structure().markDropped();
    pool.awaitRunning();
    Holdings holdings = dropped.holdings();
    Updates.run(
        pool,
        guard -> {
          holdings.walk(guard.lines::discarding);
          catalog.remove(entry);
          open.remove(entry);
          holdings.walk(guard.lines::discard);
          dropped.release();
          return true;
        });
    pool.room().reclaim();
  }

  /** A structure is loaded at its first use. */
  private OpenStructure<?> opened(CatalogEntry entry) {
    return open.computeIfAbsent(entry, _ -> load(entry, types.apply(entry)));
  }

  private <S extends Structure> OpenStructure<S> load(CatalogEntry entry, StructureType<S> type) {
    S structure = type.create(pool, entry, volatiles);
    try {
      type.load(structure);
    } catch (DamagedPoolException e) {
      type.release(structure);
      throw e;
    }
    return new OpenStructure<>(type, structure);
  }

  /** Closing takes the same lock, so the pool stays mapped while the action runs. */
  private <T> T locked(Supplier<T> action) {
    try {
      return latch.hold(
          () -> {
            if (closed) {
              throw new IllegalStateException("the store is closed");
            }
            return action.get();
          });
    } finally {
      // A pool that nothing can reach is unmapped without the lock.
      Reference.reachabilityFence(pool);
    }
  }
}
