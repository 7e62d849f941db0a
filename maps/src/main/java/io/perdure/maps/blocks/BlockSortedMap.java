package io.perdure.maps.blocks;

import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.SortedBytes;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import org.jspecify.annotations.Nullable;

/** The sorted map of byte arrays. */
final class BlockSortedMap extends BlockByteMap implements SortedBytes {
  BlockSortedMap(Pool pool, CatalogEntry entry, Transactions transactions) {
    super(pool, entry, MapKind.SORTED, transactions);
  }

  @Override
  public ByteCursor cursor(
      byte[] from, byte @Nullable [] to, boolean descending, boolean wantValues) {
    return cursor(KeyRange.ofBytes(from, to), descending, wantValues);
  }

  @Override
  public byte @Nullable [][] nearest(
      byte[] from, byte @Nullable [] to, boolean last, boolean wantValue) {
    Guard guard = enter();
    try {
      if (KeyRange.ofBytes(from, to).isEmpty()
          || !TreeScans.nearest(tree, guard, 0, 0, from, to, last)) {
        return null;
      }
      return new byte[][] {
        records.key(guard.value), wantValue ? records.value(guard.value) : UNREAD
      };
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  public void removeAll(byte[] from, byte @Nullable [] to) {
    new TreeUpkeep(tree).removeAll(KeyRange.ofBytes(from, to));
  }
}
