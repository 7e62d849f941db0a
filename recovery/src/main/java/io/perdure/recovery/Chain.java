package io.perdure.recovery;

import io.perdure.lists.core.Link;
import io.perdure.lists.core.Node;
import io.perdure.lists.core.Structure;
import io.perdure.lists.core.Type;
import io.perdure.lists.maps.HashIndex;
import io.perdure.lists.maps.Hashed;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;
import java.util.function.LongConsumer;

/**
 * A structure at rest: one chain of plain links from its head, in order, through members and
 * buckets. That is how a clean pool holds every structure.
 *
 * @param view the pool
 * @param entry the structure
 * @param index the chunks that hold its buckets
 * @param buckets how many buckets it has, the head included
 */
@SuppressWarnings("ArrayRecordComponent") // Chains are never compared.
record Chain(View view, CatalogEntry entry, long[] index, long buckets) {
  /** The chain that a clean close left. */
  static Chain saved(View view, Image image, CatalogEntry entry) {
    long buckets = image.catalog().savedBuckets(entry);
    boolean hashed = Type.of(entry) == Type.HASH || Type.of(entry) == Type.BYTES;
    if (!hashed && (buckets != 0 || image.index(entry).length != 0)) {
      throw Structure.damaged(
          entry,
          "an index is recorded for a structure that has none, by the entry",
          entry.offset());
    }
    return new Chain(view, entry, image.index(entry), buckets);
  }

  /** The chain of an open structure on which no operation is running. */
  static Chain of(View view, Structure structure) {
    if (structure instanceof Hashed map) {
      return new Chain(view, structure.entry(), map.index().chunks(), map.index().buckets());
    }
    structure.save();
    return new Chain(view, structure.entry(), new long[0], 0);
  }

  /**
   * Checks the chain, and returns its number of members. Each node, and each extent of its record,
   * is visited after the last read of it, so the actions may free it.
   */
  long walk(LongConsumer nodes, LongConsumer extents) {
    Memory memory = view.memory();
    Type type = Type.of(entry);
    Membership membership = new Membership(view, entry);
    long members = 0;
    long bucketsSeen = 1;
    long holder = entry.head();
    long link = memory.load(holder + Node.NEXT);
    long previous = Long.MIN_VALUE;
    boolean mayEqual = true;
    long ignored = type.hasVersions() ? Link.STAMP : 0;
    while ((link & ~ignored) != Link.TAIL) {
      boolean bucket = buckets > 1 && HashIndex.isBucket(link);
      long cell = bucket ? bucketCell(holder, link) : node(membership, holder, link & ~ignored);
      long order = bucket ? HashIndex.order(link) : memory.load(cell + Node.KEY);
      if (order < previous || (order == previous && (bucket || !mayEqual))) {
        throw Structure.damaged(entry, "a key is out of order, in the cell", cell);
      }
      link = memory.load(cell + Node.NEXT);
      if (bucket) {
        bucketsSeen++;
      } else {
        if (++members > view.size() / Memory.LINE) {
          throw Structure.damaged(entry, "the links form a cycle", cell);
        }
        membership.check(cell, extents);
        nodes.accept(cell);
      }
      holder = cell;
      previous = order;
      mayEqual = bucket || type == Type.BYTES;
    }
    if (bucketsSeen < buckets) {
      throw Structure.damaged(entry, "the links miss some buckets, and end", holder);
    }
    return members;
  }

  private long node(Membership membership, long holder, long link) {
    long node = Link.target(link);
    if (link != node) {
      throw Structure.damaged(entry, "a link has stray bits, in the cell", holder);
    }
    view.checkNode(entry, holder, node);
    if (!membership.isMember(node, view.memory().load(node + Node.STATE))) {
      throw Structure.damaged(entry, "a link leads to a node that is not a member", node);
    }
    return node;
  }

  private long bucketCell(long holder, long link) {
    long bucket = HashIndex.bucket(link);
    long perChunk = view.geometry().chunkBytes() / Long.BYTES;
    if (link != HashIndex.link(bucket) || bucket >= Math.min(buckets, index.length * perChunk)) {
      throw Structure.damaged(entry, "a link leads to no bucket, from the cell", holder);
    }
    return index[(int) (bucket / perChunk)] + bucket % perChunk * Long.BYTES;
  }
}
