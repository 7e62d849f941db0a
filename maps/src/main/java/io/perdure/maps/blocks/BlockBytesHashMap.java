package io.perdure.maps.blocks;

import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.HashedBytes;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;

/** The hash map of byte arrays. */
final class BlockBytesHashMap extends BlockByteMap implements HashedBytes {
  BlockBytesHashMap(Pool pool, CatalogEntry entry, Transactions transactions) {
    super(pool, entry, MapKind.BYTES, transactions);
  }

  @Override
  public ByteCursor cursor(long first, long last, boolean wantValues) {
    return cursor(KeyRange.ofOrders(first, last), false, wantValues);
  }
}
