package io.perdure.lists.core;

import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.Cursor;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.KeyOrder;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The type of a list. It states only what holds for every {@link SortedList}: how it is named,
 * ordered and copied. All that depends on what an algorithm persists is left to the subclass.
 */
public abstract class ListType<S extends SortedList> implements StructureType<S> {
  private final int code;
  private final Algorithm algorithm;

  protected ListType(int code, Algorithm algorithm) {
    this.code = code;
    this.algorithm = algorithm;
  }

  /** The algorithm of a list; null for any other type. */
  public static @Nullable Algorithm algorithmOf(StructureType<?> type) {
    return type instanceof ListType<?> list ? list.algorithm : null;
  }

  protected final Search defaultSearch() {
    return algorithm.defaultSearch();
  }

  @Override
  public final int code() {
    return code;
  }

  @Override
  public final String label() {
    return algorithm.toString();
  }

  @Override
  public final String describe() {
    return "a list (" + algorithm + ")";
  }

  @Override
  public final boolean usesBlocks() {
    return false;
  }

  @Override
  public final Family family() {
    return Family.LIST;
  }

  @Override
  public final KeyOrder order(CatalogEntry entry) {
    return KeyOrder.NATURAL;
  }

  @Override
  public final void copy(S from, Structure to) {
    TreeMap<Long, Long> rows = new TreeMap<>();
    for (Cursor cursor = new Cursor(from); cursor.next(); ) {
      rows.put(cursor.key(), cursor.value());
    }
    fill((SortedList) to, rows);
  }

  /** Inserts the keys and values of some nodes of another pool. */
  protected static void copyNodes(Memory memory, Members nodes, SortedList to) {
    TreeMap<Long, Long> rows = new TreeMap<>();
    nodes.forEach(
        node -> rows.putIfAbsent(memory.load(node + Node.KEY), memory.load(node + Node.VALUE)));
    fill(to, rows);
  }

  /** The last key goes in first, which takes linear time. */
  private static void fill(SortedList list, NavigableMap<Long, Long> rows) {
    rows.descendingMap().forEach((key, value) -> list.hits(Op.INSERT, key, value));
  }

  @Override
  public final String toString() {
    return label();
  }
}
