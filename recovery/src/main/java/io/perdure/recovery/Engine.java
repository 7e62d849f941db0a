package io.perdure.recovery;

import io.perdure.DamagedPoolException;
import io.perdure.PerdureException;
import io.perdure.lists.core.Structure;
import io.perdure.lists.core.Type;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.Latch;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.Catalog;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.spi.AllocatorProvider;
import java.lang.ref.Reference;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An open pool with its named structures: what the store wraps, and what the crash checker runs.
 * Opening recovers the pool if it was left in use. Making and dropping structures take a lock;
 * operations on structures take none.
 */
public final class Engine implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  private final Pool pool;
  private final Catalog catalog;
  private final Structures structures;
  private final Latch latch;

  // Guarded by the latch.
  private final Map<CatalogEntry, Structure> open = new LinkedHashMap<>();
  private boolean closed;

  private long recoveredKeys;

  private Engine(Pool pool) {
    this.pool = pool;
    this.catalog = pool.image().catalog();
    this.structures = new Structures(pool);
    this.latch = new Latch(pool.medium());
  }

  /** Opens a pool with the allocator that it records, and takes over the medium. */
  public static Engine open(Medium medium, long limit) {
    return open(medium, Allocators::find, limit, phase -> {});
  }

  /**
   * Opens a pool, and takes over the medium.
   *
   * @param allocators finds the allocator for the name that the pool records
   * @param limit the size up to which it may grow by itself
   * @param phases is told as each phase begins
   */
  public static Engine open(
      Medium medium,
      Function<String, AllocatorProvider> allocators,
      long limit,
      Consumer<Phase> phases) {
    try {
      phases.accept(Phase.METADATA);
      Image image = new Image(medium, Findings.STRICT);
      image.catalog().entries().forEach(Type::of);
      if (image.header().mayHaveLostPages()) {
        throw new PerdureException(image.header().whyPagesMayBeLost());
      }
      Engine engine =
          new Engine(new Pool(image, allocators.apply(image.header().allocator()), limit));
      if (image.isClean()) {
        engine.pool.markInUse();
        engine.pool.start(image.table()::bitmap);
      } else {
        engine.recover(phases);
      }
      return engine;
    } catch (RuntimeException | Error e) {
      medium.close();
      throw e;
    }
  }

  public Pool pool() {
    return pool;
  }

  /** Whether opening had to recover the pool. */
  public boolean wasRecovered() {
    return !pool.image().isClean();
  }

  /** The number of keys that recovery found. */
  public long recoveredKeys() {
    return recoveredKeys;
  }

  /** The structures, by name. */
  public List<CatalogEntry> entries() {
    return locked(catalog::entries);
  }

  /** Returns the structure with this name, or null. */
  public @Nullable Structure find(String name) {
    return locked(() -> Optional.ofNullable(catalog.find(name)).map(this::structure)).orElse(null);
  }

  /** Returns the structure with this name, which is durably made if there is none. */
  public Structure findOrCreate(String name, Type type) {
    Catalog.checkName(name);
    return locked(
        () -> {
          CatalogEntry entry = catalog.find(name);
          if (entry == null) {
            entry = pool.addToCatalog(name, type.code());
          } else if (Type.of(entry) != type) {
            throw wrongType(entry, type.describe());
          }
          return structure(entry);
        });
  }

  /** The error for a name that is taken by another kind of structure. */
  public static PerdureException wrongType(CatalogEntry entry, String wanted) {
    return new PerdureException(
        "'%s' is %s, not %s: open it as what it is, or choose another name"
            .formatted(entry.name(), Type.of(entry).describe(), wanted));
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
   * Checks a pool on which no operation is running: its structures, and that the allocator holds
   * their lines and no others. Returns the leaked bytes.
   */
  public long audit(Findings findings) {
    return locked(
        () -> {
          List<Structure> all = catalog.entries().stream().map(this::structure).toList();
          pool.reclaim();
          View view = View.of(pool);
          try (LiveLines live = new LiveLines(view)) {
            for (Structure structure : all) {
              LongConsumer add = extent -> live.add(structure.entry(), extent);
              findings.passes(() -> Chain.of(view, structure).walk(add, add));
            }
            return Verifier.compare(view, live, pool::usedLines, findings);
          }
        });
  }

  /** Waits for running operations, and closes the pool cleanly. Closing again does nothing. */
  @Override
  public void close() {
    latch.hold(
        () -> {
          if (!closed) {
            closed = true;
            pool.close(() -> open.values().forEach(Structure::save));
          }
          return true;
        });
  }

  private void recover(Consumer<Phase> phases) {
    Medium medium = pool.medium();
    LOG.debug("{} was not closed: recovering", medium.name());
    phases.accept(Phase.SURVEY);
    View view = View.of(pool.image());
    try (Survey survey =
        new Survey(view, catalog.entries(), pool.allocator()::mayBeLive, Findings.STRICT)) {
      recoveredKeys = catalog.entries().stream().mapToLong(survey::count).sum();

      phases.accept(Phase.SWEEP);
      pool.markInUse();
      pool.start(survey.live::in);

      phases.accept(Phase.REBUILD);
      catalog.entries().forEach(catalog::forgetSaved);
      boolean flushed = false;
      for (LinkRecovery list : survey.linked.values()) {
        flushed |= list.repair();
      }
      if (flushed) {
        // Before anything that the repairs freed is reused.
        medium.pool().drain();
      }
      survey.scanned.forEach(
          (entry, members) -> {
            Structure structure = structures.create(entry);
            Rebuild.run(medium, structure, members);
            open.put(entry, structure);
          });
    }
  }

  private void drop(CatalogEntry entry) {
    pool.medium().checkWritable();
    try {
      dropAndFree(structure(entry));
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

  private void dropAndFree(Structure structure) {
    CatalogEntry entry = structure.entry();
    structure.markDropped();
    pool.awaitRunning();
    Chain chain = Chain.of(View.of(pool), structure);
    pool.write(
        guard -> {
          chain.walk(guard::removing, guard::removing);
          catalog.remove(entry);
          open.remove(entry);
          chain.walk(guard::discard, guard::discard);
          structure.release();
          return true;
        });
    pool.reclaim();
  }

  private Structure structure(CatalogEntry entry) {
    return open.computeIfAbsent(entry, structures::load);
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
