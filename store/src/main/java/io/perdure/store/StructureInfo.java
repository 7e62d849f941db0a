package io.perdure.store;

import io.perdure.lists.Algorithm;
import io.perdure.lists.core.Type;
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
    BYTES
  }

  private final String name;
  private final Type type;

  StructureInfo(CatalogEntry entry) {
    this.name = entry.name();
    this.type = Type.of(entry);
  }

  /** {@return the name} */
  public String name() {
    return name;
  }

  /** {@return the kind} */
  public Kind kind() {
    return type.algorithm() != null ? Kind.LIST : Kind.valueOf(type.name());
  }

  /** {@return the algorithm of a list; empty for a map} */
  public Optional<Algorithm> algorithm() {
    return Optional.ofNullable(type.algorithm());
  }

  @Override
  public String toString() {
    return "'" + name + "' is " + type.describe();
  }
}
