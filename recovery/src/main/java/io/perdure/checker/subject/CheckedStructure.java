package io.perdure.checker.subject;

import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.LongStructure;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.KeyOrder;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Search;
import io.perdure.maps.blocks.TxView;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.format.CatalogEntry;
import org.jspecify.annotations.Nullable;

/** A structure of any type, with keys that are longs and values that fit {@code Contents}. */
public interface CheckedStructure {
  static CheckedStructure of(Structure structure, Search search) {
    return switch (StructureTypes.of(structure.entry()).family()) {
      case LIST, HASH, ORDERED -> new CheckedLongs((LongStructure) structure, search);
      case BYTES -> new CheckedBytes((ByteMap) structure, new HashedKeys());
      case SORTED -> new CheckedBytes((ByteMap) structure, new SortedKeys());
    };
  }

  /** What a structure with this type and these seeds sorts a key by. */
  static long order(StructureType<?> type, CatalogEntry seeds, long key) {
    return switch (type.order(seeds)) {
      case KeyOrder.OfLongs order -> order.of(key);
      case KeyOrder.OfBytes order -> order.of(new HashedKeys().bytes(key));
    };
  }

  Structure structure();

  int get(long key);

  int update(Op op, long key, int expected, int value);

  /** Looks a key up in a transaction. */
  int read(TxView view, long key);

  /** Puts a key in a transaction, or removes it if the value is 0. */
  void write(TxView view, long key, int value);

  /** Iterates over the orders from one to another, both included, or over those in reverse. */
  void scan(long first, long last, boolean descending, EntryVisitor visitor);

  @Nullable Long nearest(long key, boolean above);

  /** Puts or inserts two keys in one batch. */
  void updatePair(Op op, long first, long second, int value);

  /** Removes the keys from one to another, both included. A hash map can only remove them all. */
  void removeAll(long first, long last);

  /** Takes the entries of a scan. */
  interface EntryVisitor {
    void visit(long key, int value);
  }
}
