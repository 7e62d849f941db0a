package io.perdure.store;

import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.core.ListType;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.format.CatalogEntry;
import java.util.Optional;

/** The name and kind of a structure in a store. */
public final class StructureInfo {
  /** Which method of {@link Store} opens a structure. */
  public enum Kind {
    /** {@link Store#list}. */
    LIST,
    /** {@link Store#hashMap}. */
    HASH,
    /** {@link Store#orderedMap}. */
    ORDERED,
    /** {@link Store#map}. */
    BYTES,
    /** {@link Store#sortedMap}. */
    SORTED
  }

  private final String name;
  private final StructureType<?> type;

  StructureInfo(CatalogEntry entry) {
    this.name = entry.name();
    this.type = StructureTypes.of(entry);
  }

  /** {@return the name} */
  public String name() {
    return name;
  }

  /** {@return the kind} */
  public Kind kind() {
    return switch (type.family()) {
      case LIST -> Kind.LIST;
      case HASH -> Kind.HASH;
      case ORDERED -> Kind.ORDERED;
      case BYTES -> Kind.BYTES;
      case SORTED -> Kind.SORTED;
    };
  }

  /** {@return the algorithm of a list; empty for a map} */
  public Optional<Algorithm> algorithm() {
    return Optional.ofNullable(ListType.algorithmOf(type));
  }

  @Override
  public String toString() {
    return "'" + name + "' is " + type.describe();
  }
}
