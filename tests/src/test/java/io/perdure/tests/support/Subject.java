package io.perdure.tests.support;

import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Search;
import io.perdure.lists.core.ListType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.maps.bytes.ByteMapType;
import io.perdure.maps.hash.HashMapType;
import io.perdure.maps.ordered.OrderedMapType;
import io.perdure.recovery.StructureTypes;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableOrderedMap;
import io.perdure.store.Store;
import io.perdure.store.internal.StoreAccess;
import java.util.List;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.stream.Stream;

/** A list with one of its searches, or a map, under a name of its own. */
public record Subject(String name, StructureType<?> type, Search search) {
  /** Names {@link #all} in a {@code MethodSource}. */
  public static final String ALL = "io.perdure.tests.support.Subject#all";

  /** Names {@link #maps} in a {@code MethodSource}. */
  public static final String MAPS = "io.perdure.tests.support.Subject#maps";

  /** Names {@link #longMaps} in a {@code MethodSource}. */
  public static final String LONG_MAPS = "io.perdure.tests.support.Subject#longMaps";

  /** Names {@link #orderedMaps} in a {@code MethodSource}. */
  public static final String ORDERED_MAPS = "io.perdure.tests.support.Subject#orderedMaps";

  /** Names {@link #byteMaps} in a {@code MethodSource}. */
  public static final String BYTE_MAPS = "io.perdure.tests.support.Subject#byteMaps";

  /** Names {@link #blockMaps} in a {@code MethodSource}. */
  public static final String BLOCK_MAPS = "io.perdure.tests.support.Subject#blockMaps";

  /** Names {@link #oldMaps} in a {@code MethodSource}. */
  public static final String OLD_MAPS = "io.perdure.tests.support.Subject#oldMaps";

  /** Names {@link #navigableMaps} in a {@code MethodSource}. */
  public static final String NAVIGABLE_MAPS = "io.perdure.tests.support.Subject#navigableMaps";

  public static final Subject HASH = ofMap(BlockMapType.HASH);
  public static final Subject ORDERED = ofMap(BlockMapType.ORDERED);
  public static final Subject BYTES = ofMap(BlockMapType.BYTES);
  public static final Subject SORTED = ofMap(BlockMapType.SORTED);

  // The maps of release 1.0.
  public static final Subject OLD_HASH = ofMap(HashMapType.INSTANCE);
  public static final Subject OLD_ORDERED = ofMap(OrderedMapType.INSTANCE);
  public static final Subject OLD_BYTES = ofMap(ByteMapType.INSTANCE);

  public static Subject of(ListConfiguration list) {
    return new Subject(list.toString(), StructureTypes.of(list.algorithm()), list.search());
  }

  /** The lists, then the maps. */
  public static List<Subject> all() {
    return Stream.concat(ListConfiguration.all().stream().map(Subject::of), maps().stream())
        .toList();
  }

  public static List<Subject> maps() {
    return StructureTypes.all().stream()
        .filter(type -> type.family() != Family.LIST)
        .map(Subject::ofMap)
        .toList();
  }

  /** The four maps that are trees of blocks. */
  public static List<Subject> blockMaps() {
    return maps().stream().filter(Subject::usesBlocks).toList();
  }

  /** The three maps of release 1.0. */
  public static List<Subject> oldMaps() {
    return maps().stream().filter(map -> !map.usesBlocks()).toList();
  }

  public static List<Subject> longMaps() {
    return maps().stream().filter(map -> !map.holdsBytes()).toList();
  }

  public static List<Subject> orderedMaps() {
    return maps().stream().filter(map -> map.type.family() == Family.ORDERED).toList();
  }

  /** The maps of bytes, hashed or sorted. */
  public static List<Subject> byteMaps() {
    return maps().stream().filter(Subject::holdsBytes).toList();
  }

  /** The ordered maps of longs, and the sorted map. */
  public static List<Subject> navigableMaps() {
    return Stream.concat(orderedMaps().stream(), Stream.of(SORTED)).toList();
  }

  /** Opens a map in which a key and a value take eight bytes each, and makes it if need be. */
  public ConcurrentMap<Long, Long> openPlainMap(Store store) {
    return holdsBytes()
        ? openByteMap(store, Codec.longs(), Codec.longs())
        : openLongMap(store).asMap();
  }

  /** Opens an ordered or a sorted map with its keys in numeric order, and makes it if need be. */
  public ConcurrentNavigableMap<Long, Long> openNavigableMap(Store store) {
    return holdsBytes()
        ? store.sortedMap(name, Codec.longs(), Codec.longs())
        : openOrderedMap(store).asNavigableMap();
  }

  /** Opens an ordered map with its own methods, and makes it if need be. */
  public DurableOrderedMap openOrderedMap(Store store) {
    StoreAccess.make(store, name, type);
    return store.orderedMap(name);
  }

  /** Opens a byte map with these codecs, and makes it if need be. */
  public <K, V> ConcurrentMap<K, V> openByteMap(Store store, Codec<K> keys, Codec<V> values) {
    StoreAccess.make(store, name, type);
    return type.family() == Family.SORTED
        ? store.sortedMap(name, keys, values)
        : store.map(name, keys, values);
  }

  /** Opens a map of longs with its primitive methods, and makes it if need be. */
  public DurableLongMap openLongMap(Store store) {
    StoreAccess.make(store, name, type);
    return type.family() == Family.ORDERED ? store.orderedMap(name) : store.hashMap(name);
  }

  /** Opens the structure, and makes it if the store has none of this name. */
  public Table open(Store store) {
    StoreAccess.make(store, name, type);
    return switch (type.family()) {
      case LIST -> Table.of(store.list(name, ListType.algorithmOf(type), search));
      case HASH -> Table.of(store.hashMap(name));
      case ORDERED -> Table.of(store.orderedMap(name));
      case BYTES, SORTED -> Table.of(openByteMap(store, PaddedLongs.KEYS, PaddedLongs.VALUES));
    };
  }

  /** The same kind of structure under another name. */
  public Subject named(String other) {
    return new Subject(other, type, search);
  }

  /** About how many lines a key takes, with a short value. */
  public int linesPerKey() {
    return type.linesFor(1) - type.linesFor(0);
  }

  /** The live bytes that it keeps once it has been emptied: a tree keeps its smallest leaf. */
  public long emptiedBytes() {
    return usesBlocks() ? 512 : 0;
  }

  public boolean isMap() {
    return type.family() != Family.LIST;
  }

  public boolean usesBlocks() {
    return type.usesBlocks();
  }

  public boolean holdsBytes() {
    return type.family() == Family.BYTES || type.family() == Family.SORTED;
  }

  @Override
  public String toString() {
    return name;
  }

  private static Subject ofMap(StructureType<?> type) {
    return new Subject(type.label(), type, null);
  }
}
