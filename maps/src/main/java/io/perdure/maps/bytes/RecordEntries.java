package io.perdure.maps.bytes;

import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.type.Membership;
import io.perdure.maps.entries.Entry;
import io.perdure.maps.records.Records;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.function.LongConsumer;

/** The entries of a byte map and their records, as recovery and salvage read them. */
final class RecordEntries implements Membership.ByNodes {
  private final PoolView view;
  private final Memory memory;
  private final CatalogEntry map;
  private final Records records;

  RecordEntries(PoolView view, CatalogEntry map) {
    this.view = view;
    this.memory = view.memory();
    this.map = map;
    this.records = new Records(memory, map);
  }

  @Override
  public boolean isMember(long node, long state) {
    return Entry.isLive(state);
  }

  @Override
  public void check(long node, LongConsumer extents) {
    long record = memory.load(node + Node.VALUE);
    checkExtent(node, record);
    long order = SipHash.order(map, records.key(record));
    records.forEachExtent(
        record,
        extent -> {
          checkExtent(node, extent);
          extents.accept(extent);
        });
    Entry.checkOrder(memory, map, node, order);
  }

  /** Puts the entries whose records can be read into a map of another pool. */
  void salvage(Members members, ByteMap to, Findings findings) {
    members.forEach(
        node -> {
          long record = memory.load(node + Node.VALUE);
          findings.passes(
              () -> to.update(Op.PUT, records.key(record), null, records.value(record), false));
        });
  }

  private void checkExtent(long node, long extent) {
    if (!view.holds(Space.DATA, extent)) {
      throw map.damaged("a record lies outside the data chunks, for the node", node);
    }
  }
}
