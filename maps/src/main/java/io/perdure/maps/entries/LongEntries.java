package io.perdure.maps.entries;

import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.type.KeyOrder;
import io.perdure.engine.type.Membership;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import java.util.function.LongConsumer;

/**
 * The entries of a map of longs, as recovery and salvage read them.
 *
 * @param memory the pool
 * @param map the structure
 * @param order what its list is sorted by
 */
public record LongEntries(Memory memory, CatalogEntry map, KeyOrder.OfLongs order)
    implements Membership.ByNodes {

  @Override
  public boolean isMember(long node, long state) {
    return Entry.isLive(state);
  }

  @Override
  public void check(long node, LongConsumer extents) {
    Entry.checkOrder(memory, map, node, order.of(key(node)));
  }

  /** Inserts these entries into a map of another pool. */
  public void salvage(Members members, LongMap to) {
    members.forEach(node -> to.hits(Op.INSERT, key(node), memory.load(node + Node.VALUE)));
  }

  private long key(long node) {
    return memory.load(node + Entry.USER_KEY);
  }
}
