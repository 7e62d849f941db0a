package io.perdure.maps.ordered;

import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.nodes.SortedNodes;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.Chain;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.Holdings;
import io.perdure.engine.type.KeyOrder;
import io.perdure.engine.type.Membership;
import io.perdure.engine.type.StructureType;
import io.perdure.engine.type.Volatiles;
import io.perdure.maps.entries.Entry;
import io.perdure.maps.entries.LongEntries;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;
import java.util.function.LongConsumer;

/** The ordered map of longs that release 1.0 made. */
public final class OrderedMapType implements StructureType<LongOrderedMap> {
  public static final OrderedMapType INSTANCE = new OrderedMapType();

  private OrderedMapType() {}

  @Override
  public int code() {
    return 17;
  }

  @Override
  public String label() {
    return "ordered-1.0";
  }

  @Override
  public String describe() {
    return "an ordered map";
  }

  @Override
  public boolean usesBlocks() {
    return false;
  }

  @Override
  public Family family() {
    return Family.ORDERED;
  }

  @Override
  public LongOrderedMap create(Pool pool, CatalogEntry entry, Volatiles volatiles) {
    return new LongOrderedMap(pool, entry, volatiles);
  }

  /** The index is volatile, so this reads every entry. */
  @Override
  public void load(LongOrderedMap map) {
    Chain.checkNoIndex(map.pool().image(), map.entry());
    chain(PoolView.of(map.pool()), map.entry()).walk(map::restore);
  }

  @Override
  public void save(LongOrderedMap map) {
    map.save();
  }

  @Override
  public Membership.ByNodes membership(PoolView view, CatalogEntry entry) {
    return new LongEntries(view.memory(), entry, order(entry));
  }

  @Override
  public Holdings holdings(LongOrderedMap map) {
    return chain(PoolView.of(map.pool()), map.entry());
  }

  @Override
  public void release(LongOrderedMap map) {
    map.release();
  }

  /** Sorts, and links in order: O(N log N). No link needs a flush. */
  @Override
  public void rebuild(LongOrderedMap map, Members scanned) {
    Medium medium = map.pool().medium();
    Memory memory = medium.pool();
    long[] pred = {map.entry().head()};
    SortedNodes.forEachDistinct(
        medium,
        map.entry(),
        scanned,
        node -> {
          memory.store(pred[0] + Node.NEXT, node);
          Entry.clearDirty(memory, node);
          map.restore(node);
          pred[0] = node;
        });
    memory.store(pred[0] + Node.NEXT, Link.TAIL);
  }

  @Override
  public long verifyClosed(Image image, CatalogEntry entry, LongConsumer extents) {
    Chain.checkNoIndex(image, entry);
    long linked = chain(PoolView.of(image), entry).walk(extents);
    return Chain.checkCount(entry, linked, image.catalog().savedCount(entry));
  }

  @Override
  public void verifyCrashed(PoolView view, CatalogEntry entry, Members scanned) {
    SortedNodes.checkDistinct(view.medium(), entry, scanned);
  }

  @Override
  public void copy(LongOrderedMap from, Structure to) {
    from.copyTo((LongMap) to);
  }

  @Override
  public void salvage(
      Image image, CatalogEntry entry, Members scanned, LongOrderedMap to, Findings findings) {
    new LongEntries(image.medium().pool(), entry, order(entry)).salvage(scanned, to);
  }

  @Override
  public KeyOrder.OfLongs order(CatalogEntry entry) {
    return KeyOrder.NATURAL;
  }

  @Override
  public int linesFor(int keys) {
    return keys;
  }

  /** A hint may be stale, and the state of its line tells. */
  @Override
  public boolean peeksAtFreeNodes() {
    return true;
  }

  private Chain chain(PoolView view, CatalogEntry entry) {
    return Chain.ofNodes(view, entry, membership(view, entry), 0);
  }
}
