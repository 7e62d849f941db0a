package io.perdure.recovery;

import io.perdure.DamagedPoolException;
import io.perdure.lists.core.Link;
import io.perdure.lists.core.Structure;
import io.perdure.lists.core.Type;
import io.perdure.lists.core.Volatiles;
import io.perdure.lists.linked.DoubleWordLinks;
import io.perdure.lists.linked.LinkAndPersist;
import io.perdure.lists.linked.LogicalDeleteList;
import io.perdure.lists.linked.PhysicalDeleteList;
import io.perdure.lists.linked.SingleWordLinks;
import io.perdure.lists.linkfree.LinkFreeList;
import io.perdure.lists.linkfree.SoftList;
import io.perdure.lists.linkfree.SoftSleList;
import io.perdure.lists.linkfree.VolatileLinkList;
import io.perdure.lists.maps.ByteMap;
import io.perdure.lists.maps.Hashed;
import io.perdure.lists.maps.LongHashMap;
import io.perdure.lists.maps.LongOrderedMap;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;

/** Makes the object for a catalog entry. */
final class Structures {
  private final Pool pool;
  private final Volatiles volatiles;

  Structures(Pool pool) {
    this.pool = pool;
    this.volatiles = new Volatiles(pool.medium());
  }

  /** Whatever part of the structure is volatile starts out empty. */
  Structure create(CatalogEntry entry) {
    Memory memory = pool.medium().pool();
    return switch (Type.of(entry)) {
      case PD -> new PhysicalDeleteList(pool, entry, new DoubleWordLinks(memory));
      case PD_S -> new PhysicalDeleteList(pool, entry, new SingleWordLinks(memory));
      case LD -> new LogicalDeleteList(pool, entry, new DoubleWordLinks(memory));
      case LD_S -> new LogicalDeleteList(pool, entry, new SingleWordLinks(memory));
      case LP -> new LogicalDeleteList(pool, entry, new LinkAndPersist(memory));
      case LF -> new LinkFreeList(pool, entry, memory);
      case LF_V2 -> new LinkFreeList(pool, entry, volatiles.shadows());
      case SOFT -> new SoftList(pool, entry, volatiles.shadows());
      case SOFT_SLE -> new SoftSleList(pool, entry, volatiles.shadows());
      case HASH -> new LongHashMap(pool, entry);
      case ORDERED -> new LongOrderedMap(pool, entry, volatiles);
      case BYTES -> new ByteMap(pool, entry);
    };
  }

  /** Takes up a structure at rest. Only those with volatile cells or indexes read their nodes. */
  Structure load(CatalogEntry entry) {
    Structure structure = create(entry);
    Image image = pool.image();
    Chain chain = Chain.saved(View.of(pool), image, entry);
    try {
      if (structure instanceof Hashed map) {
        map.index().load(image.catalog().savedCount(entry), chain.buckets(), chain.index());
      } else if (structure instanceof LongOrderedMap map) {
        chain.walk(map::restore, extent -> {});
      } else if (structure instanceof VolatileLinkList list && list.hasShadows()) {
        long[] pred = {entry.head()};
        chain.walk(
            node -> {
              list.restore(pred[0], node);
              pred[0] = node;
            },
            extent -> {});
        list.restore(pred[0], Link.TAIL);
      }
    } catch (DamagedPoolException e) {
      structure.release();
      throw e;
    }
    return structure;
  }
}
