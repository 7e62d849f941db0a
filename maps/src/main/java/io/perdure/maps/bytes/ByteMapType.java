package io.perdure.maps.bytes;

import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.Chain;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.Holdings;
import io.perdure.engine.type.KeyOrder;
import io.perdure.engine.type.Membership;
import io.perdure.engine.type.StructureType;
import io.perdure.engine.type.Volatiles;
import io.perdure.maps.entries.BucketCells;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import java.util.function.LongConsumer;

/** The hash map of byte arrays that release 1.0 made. */
public final class ByteMapType implements StructureType<ByteHashMap> {
  public static final ByteMapType INSTANCE = new ByteMapType();

  private ByteMapType() {}

  @Override
  public int code() {
    return 18;
  }

  @Override
  public String label() {
    return "bytes-1.0";
  }

  @Override
  public String describe() {
    return "a byte map";
  }

  @Override
  public boolean usesBlocks() {
    return false;
  }

  @Override
  public Family family() {
    return Family.BYTES;
  }

  @Override
  public ByteHashMap create(Pool pool, CatalogEntry entry, Volatiles volatiles) {
    return new ByteHashMap(pool, entry);
  }

  @Override
  public void load(ByteHashMap map) {
    map.index().load();
  }

  @Override
  public void save(ByteHashMap map) {
    map.index().save();
  }

  @Override
  public Membership.ByNodes membership(PoolView view, CatalogEntry entry) {
    return new RecordEntries(view, entry);
  }

  @Override
  public Holdings holdings(ByteHashMap map) {
    return chain(PoolView.of(map.pool()), map.entry(), map.index().cells());
  }

  @Override
  public void release(ByteHashMap map) {
    map.index().release();
  }

  @Override
  public void rebuild(ByteHashMap map, Members scanned) {
    map.index().rebuild(scanned, /* ordersRepeat= */ true);
  }

  @Override
  public long verifyClosed(Image image, CatalogEntry entry, LongConsumer extents) {
    Chain chain = chain(PoolView.of(image), entry, BucketCells.saved(image, entry));
    return Chain.checkCount(entry, chain.walk(extents), image.catalog().savedCount(entry));
  }

  /** Keys may share a hash, so a rebuild refuses nothing. */
  @Override
  public void verifyCrashed(PoolView view, CatalogEntry entry, Members scanned) {}

  @Override
  public void copy(ByteHashMap from, Structure to) {
    from.copyTo((ByteMap) to);
  }

  @Override
  public void salvage(
      Image image, CatalogEntry entry, Members scanned, ByteHashMap to, Findings findings) {
    new RecordEntries(PoolView.of(image), entry).salvage(scanned, to, findings);
  }

  @Override
  public KeyOrder.OfBytes order(CatalogEntry entry) {
    return key -> SipHash.order(entry, key);
  }

  /** An entry and a short record for each, and a chunk of buckets. */
  @Override
  public int linesFor(int keys) {
    return 3 * keys + 4;
  }

  @Override
  public boolean peeksAtFreeNodes() {
    return false;
  }

  private Chain chain(PoolView view, CatalogEntry entry, BucketCells buckets) {
    return new Chain(view, entry, membership(view, entry), 0, /* ordersRepeat= */ true, buckets);
  }
}
