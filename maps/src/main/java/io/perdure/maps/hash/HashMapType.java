package io.perdure.maps.hash;

import io.perdure.engine.nodes.Members;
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
import io.perdure.maps.entries.BucketCells;
import io.perdure.maps.entries.LongEntries;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import java.util.function.LongConsumer;

/** The hash map of longs that release 1.0 made. */
public final class HashMapType implements StructureType<LongHashMap> {
  public static final HashMapType INSTANCE = new HashMapType();

  private HashMapType() {}

  @Override
  public int code() {
    return 16;
  }

  @Override
  public String label() {
    return "hash-1.0";
  }

  @Override
  public String describe() {
    return "a hash map";
  }

  @Override
  public boolean usesBlocks() {
    return false;
  }

  @Override
  public Family family() {
    return Family.HASH;
  }

  @Override
  public LongHashMap create(Pool pool, CatalogEntry entry, Volatiles volatiles) {
    return new LongHashMap(pool, entry);
  }

  @Override
  public void load(LongHashMap map) {
    map.index().load();
  }

  @Override
  public void save(LongHashMap map) {
    map.index().save();
  }

  @Override
  public Membership.ByNodes membership(PoolView view, CatalogEntry entry) {
    return new LongEntries(view.memory(), entry, order(entry));
  }

  @Override
  public Holdings holdings(LongHashMap map) {
    return chain(PoolView.of(map.pool()), map.entry(), map.index().cells());
  }

  @Override
  public void release(LongHashMap map) {
    map.index().release();
  }

  @Override
  public void rebuild(LongHashMap map, Members scanned) {
    map.index().rebuild(scanned, /* ordersRepeat= */ false);
  }

  @Override
  public long verifyClosed(Image image, CatalogEntry entry, LongConsumer extents) {
    Chain chain = chain(PoolView.of(image), entry, BucketCells.saved(image, entry));
    return Chain.checkCount(entry, chain.walk(extents), image.catalog().savedCount(entry));
  }

  @Override
  public void verifyCrashed(PoolView view, CatalogEntry entry, Members scanned) {
    SortedNodes.checkDistinct(view.medium(), entry, scanned);
  }

  @Override
  public void copy(LongHashMap from, Structure to) {
    from.copyTo((LongMap) to);
  }

  @Override
  public void salvage(
      Image image, CatalogEntry entry, Members scanned, LongHashMap to, Findings findings) {
    new LongEntries(image.medium().pool(), entry, order(entry)).salvage(scanned, to);
  }

  @Override
  public KeyOrder.OfLongs order(CatalogEntry entry) {
    return key -> LongHashMap.hash(key, entry.seed0(), entry.seed1());
  }

  /** An entry for each, and a chunk of buckets. */
  @Override
  public int linesFor(int keys) {
    return keys + 4;
  }

  @Override
  public boolean peeksAtFreeNodes() {
    return false;
  }

  private Chain chain(PoolView view, CatalogEntry entry, BucketCells buckets) {
    return new Chain(view, entry, membership(view, entry), 0, /* ordersRepeat= */ false, buckets);
  }
}
