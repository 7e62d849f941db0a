package io.perdure.recovery;

import io.perdure.lists.core.Link;
import io.perdure.lists.core.Node;
import io.perdure.lists.core.Structure;
import io.perdure.lists.core.Type;
import io.perdure.lists.linkfree.VolatileLinkList;
import io.perdure.lists.maps.Entry;
import io.perdure.lists.maps.HashIndex;
import io.perdure.lists.maps.Hashed;
import io.perdure.lists.maps.LongOrderedMap;
import io.perdure.runtime.Medium;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;

/**
 * Links the members that a scan found, for LF, SOFT and the maps. No store here changes what is a
 * member, so none needs a flush, and a crash part way only means scanning again.
 */
final class Rebuild {
  private static final long BUCKETS_PER_SLICE = 1 << 18;
  private static final long BLOCKS_PER_SLICE = 1 << 10;

  private final Medium medium;
  private final Memory memory;
  private final CatalogEntry entry;
  private final Members members;

  private Rebuild(Medium medium, CatalogEntry entry, Members members) {
    this.medium = medium;
    this.memory = medium.pool();
    this.entry = entry;
    this.members = members;
  }

  static void run(Medium medium, Structure structure, Members members) {
    Rebuild rebuild = new Rebuild(medium, structure.entry(), members);
    if (structure instanceof Hashed map) {
      rebuild.hash(map.index());
    } else {
      rebuild.sorted(structure);
    }
  }

  /** Sorts, and links in order: O(N log N). */
  private void sorted(Structure structure) {
    try (SortedNodes sorted = new SortedNodes(medium, members)) {
      sorted.checkDistinct(entry);
      long pred = entry.head();
      for (long index = 0; index <= sorted.count(); index++) {
        long node = index < sorted.count() ? sorted.node(index) : Link.TAIL;
        if (structure instanceof VolatileLinkList list) {
          list.restore(pred, node);
        } else {
          memory.store(pred + Node.NEXT, node);
          if (node != Link.TAIL) {
            confirm(node);
            ((LongOrderedMap) structure).restore(node);
          }
        }
        pred = node;
      }
    }
  }

  /** Makes empty buckets, and drops each entry into its own: O(N), on all cores. */
  private void hash(HashIndex index) {
    long buckets = index.reset(members.count());
    if (buckets < members.count() / 4) {
      // The pool is too full for an index, and inserting one by one would be quadratic.
      chainSorted(index);
      return;
    }
    Workers.run(medium, "making buckets", buckets, BUCKETS_PER_SLICE, index::emptyBuckets);
    Workers.run(
        medium,
        "linking entries",
        members.blocks(),
        BLOCKS_PER_SLICE,
        (from, to) -> {
          long[] cells = new long[Long.SIZE];
          for (int block = (int) from; block < to; block++) {
            linkBlock(index, members.block(block), members.lines(block), cells);
          }
        });
  }

  /** From the greatest order down, each entry goes first in its bucket. */
  private void chainSorted(HashIndex index) {
    index.emptyBuckets(0, index.buckets());
    try (SortedNodes sorted = new SortedNodes(medium, members)) {
      for (long at = sorted.count() - 1; at >= 0; at--) {
        long node = sorted.node(at);
        link(index.cellFor(memory.load(node + Entry.ORDER)), node);
      }
    }
  }

  private void linkBlock(HashIndex index, long block, long lines, long[] cells) {
    int count = 0;
    for (long left = lines; left != 0; left &= left - 1) {
      cells[count++] = index.cellFor(memory.load(Members.line(block, left) + Entry.ORDER));
    }
    // Touching all the buckets first lets their cache misses overlap, which CASes would prevent.
    for (int i = 0; i < count; i++) {
      memory.load(cells[i]);
    }
    for (int i = 0; i < count; i++) {
      long link = memory.load(cells[i]);
      memory.load(HashIndex.isBucket(link) ? cells[i] : link);
    }
    count = 0;
    for (long left = lines; left != 0; left &= left - 1) {
      link(cells[count++], Members.line(block, left));
    }
  }

  private void link(long bucket, long node) {
    confirm(node);
    long order = memory.load(node + Entry.ORDER);
    long pred = bucket;
    while (true) {
      long link = memory.load(pred + Node.NEXT);
      if (link != Link.TAIL && !HashIndex.isBucket(link)) {
        long other = memory.load(link + Entry.ORDER);
        if (other < order) {
          pred = link;
          continue;
        }
        if (other == order && Type.of(entry) == Type.HASH) {
          throw Structure.damaged(entry, "a key is present twice, once in the node", node);
        }
      }
      memory.store(node + Node.NEXT, link);
      if (memory.cas(pred + Node.NEXT, link, node)) {
        return;
      }
    }
  }

  private void confirm(long node) {
    long state = memory.load(node + Node.STATE);
    if (Entry.isDirty(state)) {
      memory.store(node + Node.STATE, state & ~Entry.DIRTY);
    }
  }
}
