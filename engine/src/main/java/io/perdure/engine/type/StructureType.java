package io.perdure.engine.type;

import io.perdure.DamagedPoolException;
import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.structure.Structure;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import java.util.function.LongConsumer;

/**
 * All that the rest of Perdure needs to know of one kind of structure. The engine, recovery, the
 * verifier, backup, salvage, the crash checker, the contract suites and the command line work from
 * this alone. No method has a default, so a type that leaves something out does not compile.
 *
 * <p>A method that meets what no update and no crash can leave throws {@link DamagedPoolException}.
 * Unless it says otherwise, no operation runs on the structure during a call.
 *
 * @param <S> the class of an open structure of this type
 */
public interface StructureType<S extends Structure> {
  // What it is

  /** The number that the catalog records. It is part of the format, so it never changes. */
  int code();

  /** Its name on the command line and in a replay id, such as {@code PD-S} or {@code hash}. */
  String label();

  /** The type in words, with its article, for messages. */
  String describe();

  /** Which operations it has, and so which class {@code S} extends. */
  Family family();

  /** Whether it is a tree of blocks, which gives its pool a format that release 1.0 refuses. */
  boolean usesBlocks();

  // Making and loading

  /**
   * Makes the object for a catalog entry, with its volatile part empty. Either {@link #load} or
   * {@link #rebuild} follows.
   */
  S create(Pool pool, CatalogEntry entry, Volatiles volatiles);

  /** Takes up what {@link #save} left in the pool. In a new structure all of that is zeros. */
  void load(S structure);

  /** Stores what {@link #load} needs. The clean close that follows makes it durable. */
  void save(S structure);

  // What is a member

  /** How to tell, without writing, which nodes are members after a crash. */
  Membership membership(PoolView view, CatalogEntry entry);

  // What it owns

  /** The lines and chunks that a structure holds, for an audit or for dropping it. */
  Holdings holdings(S structure);

  /** Gives back its chunks and its volatile memory, once it is dropped or has failed to load. */
  void release(S structure);

  /**
   * Packs a structure that is in use, and moves what it can out of the chunks that a compaction has
   * condemned. Only a type that {@link #usesBlocks} can. The caller holds no guard.
   */
  default void compact(S structure) {}

  // Rebuilding

  /**
   * Makes a structure usable after a crash. No store may change what is a member, so that another
   * crash only means recovering again.
   *
   * @param scanned the members that {@link Membership.ByNodes} found; else empty
   */
  void rebuild(S structure, Members scanned);

  // Verifying, which writes nothing

  /**
   * Checks a structure in a pool that was closed cleanly, and returns its number of keys.
   *
   * @param extents is given each extent that the structure holds
   */
  long verifyClosed(Image image, CatalogEntry entry, LongConsumer extents);

  /** Checks the members after a crash for what {@link #rebuild} would refuse. */
  void verifyCrashed(PoolView view, CatalogEntry entry, Members scanned);

  // Copying and salvaging

  /**
   * Copies a structure that may be in use to an empty one of the same family. Each key must arrive
   * with a value that it had at some moment of the call.
   */
  void copy(S from, Structure to);

  /**
   * Copies what can be read of a structure in a damaged pool to an empty one. It reports damage to
   * the findings and goes on, and never writes to the image.
   */
  void salvage(Image image, CatalogEntry entry, Members scanned, S to, Findings findings);

  // What the crash checker must know

  /** The order in which iteration yields the keys of the structure with this entry. */
  KeyOrder order(CatalogEntry entry);

  /** About how many lines so many keys take, in the checker's small pools. */
  int linesFor(int keys);

  /** Whether it reads the state of lines that may be free, as an index of mere hints does. */
  boolean peeksAtFreeNodes();
}
