package io.perdure.recovery;

import io.perdure.lists.core.Node;
import io.perdure.lists.core.Structure;
import io.perdure.lists.core.Type;
import io.perdure.lists.linkfree.LinkFreeList;
import io.perdure.lists.linkfree.SoftList;
import io.perdure.lists.maps.ByteMap;
import io.perdure.lists.maps.Entry;
import io.perdure.lists.maps.LongHashMap;
import io.perdure.lists.maps.Records;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.function.LongConsumer;

/** Reads the nodes of a structure whose nodes say by themselves whether they are members. */
final class Membership {
  private final View view;
  private final Memory memory;
  private final CatalogEntry entry;
  private final Type type;
  private final Records records;

  Membership(View view, CatalogEntry entry) {
    this.view = view;
    this.memory = view.memory();
    this.entry = entry;
    this.type = Type.of(entry);
    this.records = new Records(memory, entry);
  }

  CatalogEntry entry() {
    return entry;
  }

  /** Whether a node that the structure owns is a member. One that is linked always is. */
  boolean isMember(long node, long state) {
    if (type.algorithm() == null) {
      return Entry.isLive(state);
    }
    if (type == Type.LF || type == Type.LF_V2) {
      return LinkFreeList.isMember(memory, node, state);
    }
    return type.persistsLinks() || SoftList.isMember(memory, node);
  }

  /** Throws unless a member is whole, and visits the extents that it holds besides its node. */
  void check(long node, LongConsumer extents) {
    long expected;
    if (type == Type.HASH) {
      expected = LongHashMap.hash(memory.load(node + Entry.USER_KEY), entry.seed0(), entry.seed1());
    } else if (type == Type.ORDERED) {
      expected = memory.load(node + Entry.USER_KEY);
    } else if (type == Type.BYTES) {
      expected = checkRecord(node, extents);
    } else {
      return;
    }
    if (memory.load(node + Entry.ORDER) != expected) {
      throw Structure.damaged(
          entry, "a key does not match its place in the list, in the node", node);
    }
  }

  private long checkRecord(long node, LongConsumer extents) {
    long record = memory.load(node + Node.VALUE);
    checkExtent(node, record);
    long order = ByteMap.hash(entry, records.key(record));
    records.forEachExtent(
        record,
        extent -> {
          checkExtent(node, extent);
          extents.accept(extent);
        });
    return order;
  }

  private void checkExtent(long node, long extent) {
    if (!view.holds(Space.DATA, extent)) {
      throw Structure.damaged(entry, "a record lies outside the data chunks, for the node", node);
    }
  }
}
