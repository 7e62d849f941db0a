package io.perdure.engine.type;

import java.util.function.LongConsumer;

/**
 * What decides whether an entry is a member after a crash: the links that lead to it, itself, or
 * its block.
 */
public sealed interface Membership {
  /** The links decide, so recovery walks them. An instance serves one recovery of one structure. */
  non-sealed interface ByLinks extends Membership {
    /**
     * Checks the members, and returns their number. It writes nothing.
     *
     * @param extents is given each extent that the structure holds; recovery frees all others
     */
    long survey(LongConsumer extents);

    /**
     * Mends what the survey found half done, before any free line is reused. Tells whether it has
     * flushed something, which the caller then drains.
     */
    boolean repair();
  }

  /**
   * The structure is a tree of blocks, which is sound after any crash. Recovery does not read it,
   * and leaves its lines to the pool's sweep.
   */
  non-sealed interface ByBlocks extends Membership {
    /** As {@link ByLinks#survey}. Only verifying calls it. */
    long survey(LongConsumer extents);
  }

  /**
   * Each node says by itself, so recovery scans the node chunks. Several threads may ask at once.
   */
  non-sealed interface ByNodes extends Membership {
    /** Whether a node is a member, given that its state names the structure as its owner. */
    boolean isMember(long node, long state);

    /**
     * Throws unless a member is whole.
     *
     * @param extents is given each extent that it holds besides its node; recovery frees all others
     */
    void check(long node, LongConsumer extents);
  }
}
