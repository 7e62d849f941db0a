package io.perdure.recovery;

import io.perdure.PerdureException;
import io.perdure.engine.Engine;
import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.Membership;
import io.perdure.engine.type.StructureType;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Pool;
import io.perdure.runtime.Sweep;
import io.perdure.runtime.events.Timing;
import io.perdure.runtime.format.Catalog;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.runtime.log.Replay;
import io.perdure.spi.AllocatorProvider;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens a pool, and first recovers it if it was left in use. The maps of blocks need no repair, so
 * their part of that is left to the pool's {@link Sweep}, which the caller may run at once or
 * later.
 */
public final class Recovery {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

  /**
   * An open pool, and what opening it took.
   *
   * @param engine the pool with its structures
   * @param recovered whether it had been left in use
   * @param surveyedKeys the number of keys that opening found, which leaves out the maps of blocks
   * @param lostRecords as {@link Replay#run} returns it
   */
  public record Opened(Engine engine, boolean recovered, long surveyedKeys, int lostRecords) {
    /** The keys that all structures had at the crash. It counts those that are not yet counted. */
    public long keys() {
      Sweep sweep = engine.pool().sweep();
      return surveyedKeys + (sweep == null ? 0 : sweep.count());
    }
  }

  private Recovery() {}

  /** Opens a pool with the allocator that it records, and takes over the medium. */
  public static Engine open(Medium medium, long limit) {
    return open(medium, Allocators::find, limit, phase -> {}).engine();
  }

  /**
   * Opens a pool, and takes over the medium.
   *
   * @param allocators finds the allocator for the name that the pool records
   * @param limit the size up to which it may grow by itself
   * @param phases is told as each phase begins
   */
  public static Opened open(
      Medium medium,
      Function<String, AllocatorProvider> allocators,
      long limit,
      Consumer<Phase> phases) {
    try {
      Timing timing = Timing.recovery(medium.name(), medium.isReadOnly());
      phases.accept(Phase.METADATA);
      int lostRecords = Replay.run(medium);
      Image image = new Image(medium, Findings.STRICT);
      image.catalog().entries().forEach(StructureTypes::of);
      if (image.header().mayHaveLostPages()) {
        throw new PerdureException(image.header().whyPagesMayBeLost());
      }
      Pool pool = new Pool(image, allocators.apply(image.header().allocator()), limit);
      Engine engine = new Engine(pool, StructureTypes::of);
      long keys = 0;
      if (image.isClean()) {
        pool.markInUse();
        pool.start(image.table()::bitmap);
      } else {
        keys = recover(engine, phases);
        timing.finish(image.size());
      }
      medium.beginUpdates();
      return new Opened(engine, !image.isClean(), keys, lostRecords);
    } catch (RuntimeException | Error e) {
      medium.close();
      throw e;
    }
  }

  /** Returns the number of keys. */
  private static long recover(Engine engine, Consumer<Phase> phases) {
    Pool pool = engine.pool();
    Catalog catalog = pool.image().catalog();
    List<CatalogEntry> entries = catalog.entries();
    LOG.debug("{} was not closed: recovering", pool.medium().name());
    phases.accept(Phase.SURVEY);
    PoolView view = PoolView.of(pool.image());
    try (Survey survey = new Survey(view, entries, pool.allocator()::mayBeLive, Findings.STRICT)) {
      phases.accept(Phase.SWEEP);
      pool.markInUse();
      List<CatalogEntry> trees =
          entries.stream().filter(entry -> StructureTypes.of(entry).usesBlocks()).toList();
      if (trees.isEmpty()) {
        pool.start(survey.live::in);
      } else {
        pool.startBeforeSweep(survey.live::in);
      }

      phases.accept(Phase.REBUILD);
      entries.forEach(catalog::forgetSaved);
      boolean flushed = false;
      for (Membership.ByLinks links : survey.walked()) {
        flushed |= links.repair();
      }
      if (flushed) {
        // Before anything that the repairs freed is reused.
        pool.medium().pool().drain();
      }
      for (CatalogEntry entry : trees) {
        rebuild(engine, entry, StructureTypes.of(entry), survey.scanned(entry));
      }
      for (CatalogEntry entry : entries) {
        StructureType<?> type = StructureTypes.of(entry);
        if (!type.equals(StructureTypes.newest(type))) {
          // A map of release 1.0 needs free chunks for its index, and has been read whole anyway.
          pool.finishSweep(true);
        }
        if (!type.usesBlocks()) {
          rebuild(engine, entry, type, survey.scanned(entry));
        }
      }
      return entries.stream().mapToLong(survey::count).sum();
    }
  }

  private static <S extends Structure> void rebuild(
      Engine engine, CatalogEntry entry, StructureType<S> type, Members scanned) {
    engine.adopt(entry, type, structure -> type.rebuild(structure, scanned));
  }
}
