package io.perdure.lab.bench;

import io.perdure.runtime.Activity;
import io.perdure.runtime.Pool;
import org.jspecify.annotations.Nullable;

/**
 * Psyncs, by what made them.
 *
 * @param failed those of updates that changed nothing
 * @param redundantSearch the redundant ones among those of searches; 0 if they were not counted
 * @param redundantUpdate the same for updates
 * @param duplicateSearch those of searches whose own flushes were all redundant; 0 if not counted
 * @param duplicateUpdate the same for updates
 */
public record Psyncs(
    long search,
    long insert,
    long remove,
    long failed,
    long allocator,
    long redundantSearch,
    long redundantUpdate,
    long duplicateSearch,
    long duplicateUpdate) {
  /** All so far, in a pool on which no operation runs. */
  static Psyncs of(Pool pool, @Nullable Redundancy redundancy) {
    return new Psyncs(
        pool.psyncs(Activity.SEARCH),
        pool.psyncs(Activity.INSERT),
        pool.psyncs(Activity.REMOVE),
        pool.psyncs(Activity.OTHER_UPDATE),
        pool.allocatorPsyncs(),
        redundancy == null ? 0 : redundancy.redundant(Redundancy.Doing.SEARCH),
        redundancy == null ? 0 : redundancy.redundant(Redundancy.Doing.UPDATE),
        redundancy == null ? 0 : redundancy.duplicate(Redundancy.Doing.SEARCH),
        redundancy == null ? 0 : redundancy.duplicate(Redundancy.Doing.UPDATE));
  }

  Psyncs since(Psyncs before) {
    return new Psyncs(
        search - before.search,
        insert - before.insert,
        remove - before.remove,
        failed - before.failed,
        allocator - before.allocator,
        redundantSearch - before.redundantSearch,
        redundantUpdate - before.redundantUpdate,
        duplicateSearch - before.duplicateSearch,
        duplicateUpdate - before.duplicateUpdate);
  }
}
