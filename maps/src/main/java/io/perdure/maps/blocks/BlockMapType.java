package io.perdure.maps.blocks;

import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.structure.ByteBatch;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.LongBatch;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.OrderedMap;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.Chain;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.Holdings;
import io.perdure.engine.type.KeyOrder;
import io.perdure.engine.type.Membership;
import io.perdure.engine.type.StructureType;
import io.perdure.engine.type.Volatiles;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import java.util.Locale;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;

/** The types of the four maps, which differ in little but their {@link MapKind}. */
public final class BlockMapType<S extends Structure> implements StructureType<S> {
  public static final BlockMapType<LongMap> HASH =
      new BlockMapType<>(MapKind.HASH, BlockHashMap::new);
  public static final BlockMapType<OrderedMap> ORDERED =
      new BlockMapType<>(MapKind.ORDERED, BlockOrderedMap::new);
  public static final BlockMapType<ByteMap> BYTES =
      new BlockMapType<>(MapKind.BYTES, BlockBytesHashMap::new);
  public static final BlockMapType<ByteMap> SORTED =
      new BlockMapType<>(MapKind.SORTED, BlockSortedMap::new);

  private interface Maker<S> {
    S make(Pool pool, CatalogEntry entry, Transactions transactions);
  }

  private final MapKind kind;
  private final Maker<S> maker;

  private BlockMapType(MapKind kind, Maker<S> maker) {
    this.kind = kind;
    this.maker = maker;
  }

  @Override
  public int code() {
    return switch (kind) {
      case HASH -> 19;
      case ORDERED -> 20;
      case BYTES -> 21;
      case SORTED -> 22;
    };
  }

  @Override
  public String label() {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public String describe() {
    return switch (kind) {
      case HASH -> "a hash map";
      case ORDERED -> "an ordered map";
      case BYTES -> "a byte map";
      case SORTED -> "a sorted map";
    };
  }

  @Override
  public Family family() {
    return switch (kind) {
      case HASH -> Family.HASH;
      case ORDERED -> Family.ORDERED;
      case BYTES -> Family.BYTES;
      case SORTED -> Family.SORTED;
    };
  }

  @Override
  public boolean usesBlocks() {
    return true;
  }

  @Override
  public S create(Pool pool, CatalogEntry entry, Volatiles volatiles) {
    return maker.make(pool, entry, Transactions.of(pool, volatiles));
  }

  @Override
  public void load(S map) {
    long count = map.pool().image().catalog().savedCount(map.entry());
    if (tree(map).layout.restingRoot() == 0 && count != 0) {
      throw map.entry().damaged("the root has been erased", map.entry().head());
    }
    tree(map).size.restore(count);
  }

  @Override
  public void save(S map) {
    map.pool().image().catalog().save(map.entry(), tree(map).count(), 0, new long[0]);
  }

  @Override
  public Membership.ByBlocks membership(PoolView view, CatalogEntry entry) {
    return extents -> new TreeVerifier(view, layout(view, entry), true, extents).run();
  }

  @Override
  public Holdings holdings(S map) {
    return new Holdings() {
      @Override
      public long walk(LongConsumer extents) {
        return new TreeVerifier(PoolView.of(map.pool()), tree(map).layout, false, extents).run();
      }

      @Override
      public long[] chunks() {
        return new long[0];
      }
    };
  }

  @Override
  public void release(S map) {
    LeafHints hints = tree(map).hints;
    if (hints != null) {
      hints.release();
    }
  }

  @Override
  public void compact(S map) {
    new TreeUpkeep(tree(map)).compact();
  }

  @Override
  public void rebuild(S map, Members scanned) {
    tree(map).resume(Objects.requireNonNull(map.pool().sweep()));
  }

  @Override
  public long verifyClosed(Image image, CatalogEntry entry, LongConsumer extents) {
    long keys = membership(PoolView.of(image), entry).survey(extents);
    return Chain.checkCount(entry, keys, image.catalog().savedCount(entry));
  }

  /** The survey has checked all of it. */
  @Override
  public void verifyCrashed(PoolView view, CatalogEntry entry, Members scanned) {}

  @Override
  public void copy(S from, Structure to) {
    if (from instanceof LongMap longs) {
      longs.copyTo((LongMap) to);
    } else {
      ((ByteMap) from).copyTo((ByteMap) to);
    }
  }

  @Override
  public void salvage(Image image, CatalogEntry entry, Members scanned, S to, Findings findings) {
    TreeLayout layout = layout(PoolView.of(image), entry);
    if (to instanceof LongMap longs) {
      LongUnaryOperator key = kind == MapKind.HASH ? new KeyHash(entry)::key : order -> order;
      LongBatch batch = new LongBatch(longs);
      new TreeSalvage(
              image,
              layout,
              findings,
              (entries, i) -> batch.put(key.applyAsLong(entries.orders[i]), entries.words[i]))
          .run();
      batch.flush();
    } else {
      ByteBatch batch = new ByteBatch((ByteMap) to);
      new TreeSalvage(
              image,
              layout,
              findings,
              (entries, i) ->
                  batch.put(layout.key(entries, i), layout.records.value(entries.records[i])))
          .run();
      batch.flush();
    }
  }

  @Override
  public KeyOrder order(CatalogEntry entry) {
    return switch (kind) {
      case HASH -> new KeyHash(entry);
      case ORDERED, SORTED -> KeyOrder.NATURAL;
      case BYTES -> (KeyOrder.OfBytes) key -> SipHash.order(entry, key);
    };
  }

  /** Their slots and records, and the blocks that a rebuild needs besides. */
  @Override
  public int linesFor(int keys) {
    return (kind == MapKind.HASH || kind == MapKind.ORDERED ? 1 : 2) * keys + 4;
  }

  @Override
  public boolean peeksAtFreeNodes() {
    return false;
  }

  @Override
  public String toString() {
    return label();
  }

  private TreeLayout layout(PoolView view, CatalogEntry entry) {
    return new TreeLayout(view.memory(), view.geometry(), entry, kind);
  }

  private static BlockTree tree(Structure map) {
    return ((BlockMap) map).tree();
  }
}
