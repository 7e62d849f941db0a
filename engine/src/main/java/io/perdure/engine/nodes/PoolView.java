package io.perdure.engine.nodes;

import io.perdure.runtime.Medium;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A pool's memory, with what it takes to tell whether an offset makes sense.
 *
 * @param medium the pool
 * @param geometry its shape
 * @param size where it ends
 * @param spaces gives the space of the chunk around an offset, or null
 * @param blocks tells whether that chunk holds the blocks of maps
 * @param guessed tells whether those are guesses, so that the chunk may hold anything
 */
public record PoolView(
    Medium medium,
    Geometry geometry,
    long size,
    LongFunction<@Nullable Space> spaces,
    LongPredicate blocks,
    LongPredicate guessed) {
  /** The pool as it was found. */
  public static PoolView of(Image image) {
    return new PoolView(
        image.medium(),
        image.geometry(),
        image.size(),
        offset ->
            switch (image.kind(offset)) {
              case NODES -> Space.NODES;
              case DATA -> Space.DATA;
              default -> null;
            },
        offset -> image.kind(offset) == ChunkKind.BLOCKS,
        image::isGuessed);
  }

  /** The pool as it is now. */
  public static PoolView of(Pool pool) {
    return new PoolView(
        pool.medium(),
        pool.image().geometry(),
        pool.size(),
        pool.chunks()::space,
        pool.chunks()::holdsBlocks,
        offset -> false);
  }

  public Memory memory() {
    return medium.pool();
  }

  /** Whether an extent lies wholly in a block of this space. */
  public boolean holds(Space space, long extent) {
    return isInside(extent) && (spaces.apply(extent) == space || guessed.test(extent));
  }

  /** Whether an extent lies in a chunk for the blocks of maps. */
  public boolean holdsBlock(long extent) {
    return isInside(extent) && (blocks.test(extent) || guessed.test(extent));
  }

  /** Throws unless a link's target is a line of a node chunk. */
  public void checkNodeLine(CatalogEntry entry, long holder, long node) {
    if (node % Memory.LINE != 0 || !holds(Space.NODES, node)) {
      throw entry.damaged("a link leads outside the node chunks, from the cell", holder);
    }
  }

  /** Throws unless a link's target is one of the structure's nodes. */
  public void checkNode(CatalogEntry entry, long holder, long node) {
    checkNodeLine(entry, holder, node);
    if (Node.owner(memory().load(node + Node.STATE)) != entry.id()) {
      throw entry.damaged("a link leads to a line that is not one of its nodes", node);
    }
  }

  private boolean isInside(long extent) {
    return extent > 0 && extent < size && geometry.fitsBlock(extent);
  }
}
