package io.perdure.recovery;

import io.perdure.PerdureException;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.core.ListType;
import io.perdure.lists.linked.LinkedListType;
import io.perdure.lists.linkfree.LinkFreeType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.maps.bytes.ByteMapType;
import io.perdure.maps.hash.HashMapType;
import io.perdure.maps.ordered.OrderedMapType;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Every type of structure that this version knows. */
public final class StructureTypes {
  private static final List<StructureType<?>> ALL =
      Stream.<StructureType<?>>concat(
              Stream.of(Algorithm.values()).map(StructureTypes::of),
              Stream.of(
                  BlockMapType.HASH,
                  BlockMapType.ORDERED,
                  BlockMapType.BYTES,
                  BlockMapType.SORTED,
                  HashMapType.INSTANCE,
                  OrderedMapType.INSTANCE,
                  ByteMapType.INSTANCE))
          .toList();

  /** Making it fails if two types have one code. */
  private static final Map<Integer, StructureType<?>> BY_CODE =
      ALL.stream().collect(Collectors.toMap(StructureType::code, type -> type));

  private StructureTypes() {}

  /** The lists, the maps, and the maps of release 1.0. */
  public static List<StructureType<?>> all() {
    return ALL;
  }

  public static ListType<?> of(Algorithm algorithm) {
    return switch (algorithm) {
      case PD -> LinkedListType.PD;
      case PD_S -> LinkedListType.PD_S;
      case LD -> LinkedListType.LD;
      case LD_S -> LinkedListType.LD_S;
      case LP -> LinkedListType.LP;
      case LF -> LinkFreeType.LF;
      case LF_V2 -> LinkFreeType.LF_V2;
      case SOFT -> LinkFreeType.SOFT;
      case SOFT_SLE -> LinkFreeType.SOFT_SLE;
    };
  }

  /** The type that has taken the place of one from release 1.0, or else the type itself. */
  public static StructureType<?> newest(StructureType<?> type) {
    return switch (type.family()) {
      case LIST, SORTED -> type;
      case HASH -> BlockMapType.HASH;
      case ORDERED -> BlockMapType.ORDERED;
      case BYTES -> BlockMapType.BYTES;
    };
  }

  /** The type that release 1.0 had in place of this one, or else the type itself. */
  public static StructureType<?> oldest(StructureType<?> type) {
    return switch (type.family()) {
      case LIST, SORTED -> type;
      case HASH -> HashMapType.INSTANCE;
      case ORDERED -> OrderedMapType.INSTANCE;
      case BYTES -> ByteMapType.INSTANCE;
    };
  }

  /**
   * The type that a new map of some family gets in a pool. Blocks need chunks of their own, which a
   * fixed pool of release 1.0 may have none left for, and the very smallest pools never have beside
   * nodes and records. Those keep to the maps of that release, and so can hold all that they could.
   */
  public static StructureType<?> suitedTo(Pool pool, StructureType<?> type) {

    boolean tiny = !pool.canGrow() && pool.size() <= 4L * pool.image().geometry().chunkBytes();
    return pool.image().keepsFileLength() || tiny ? oldest(type) : type;
  }

  /** Throws for a type that only a later version knows: recovery would free its nodes. */
  public static StructureType<?> of(CatalogEntry entry) {
    StructureType<?> type = BY_CODE.get(entry.type());
    if (type == null) {
      throw new PerdureException(
          "'%s' is a structure of type %d, which this Perdure does not know: upgrade Perdure"
              .formatted(entry.name(), entry.type()));
    }
    return type;
  }
}
