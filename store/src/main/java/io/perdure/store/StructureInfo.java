package io.perdure.store;

import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.core.ListType;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.CodecNames;
import java.util.Optional;
import java.util.function.Supplier;

/** The name, kind and codecs of a structure in a store. */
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
  private final Supplier<CodecNames> codecs;

  StructureInfo(CatalogEntry entry, Supplier<CodecNames> codecs) {
    this.name = entry.name();
    this.type = StructureTypes.of(entry);
    this.codecs = codecs;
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

  /**
   * Returns the name of the codec that a map records for its keys, such as {@code string} or {@code
   * tuple(uuid,instant)}. It is empty if the structure records none.
   *
   * @throws io.perdure.DamagedPoolException if the recorded names are damaged
   */
  public Optional<String> keyCodec() {
    return Optional.of(codecs.get().keys()).filter(codec -> !codec.isEmpty());
  }

  /** As {@link #keyCodec}, for the values. */
  public Optional<String> valueCodec() {
    return Optional.of(codecs.get().values()).filter(codec -> !codec.isEmpty());
  }

  @Override
  public String toString() {
    return "'" + name + "' is " + type.describe();
  }
}
