package io.perdure.store.internal;

import io.perdure.engine.Engine;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.type.StructureType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.StructureTypes;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets the command line and the tests make a structure of any type in a {@link Store}, whose own
 * methods each make one fixed type. It is no part of the API.
 */
public final class StoreAccess {
  private static volatile @Nullable Function<Store, Engine> engines;

  private StoreAccess() {}

  /** The store's class calls this once, before there is any store. */
  public static void grant(Function<Store, Engine> access) {
    engines = access;
  }

  /** What a store wraps. */
  public static Engine engine(Store store) {
    return Objects.requireNonNull(engines).apply(store);
  }

  /**
   * Makes a structure unless it exists with this type. The store's method for the type's family
   * then opens it.
   */
  public static void make(Store store, String name, StructureType<?> type) {
    engine(store).findOrCreate(name, type);
  }

  /**
   * As {@link #make}, with the type that the store's own methods would give a map of this family.
   */
  public static void makeSuited(Store store, String name, StructureType<?> type) {
    Engine engine = engine(store);
    engine.findOrCreate(name, StructureTypes.suitedTo(engine.pool(), type));
  }

  /**
   * Makes a map of bytes, or a sorted one, unless it exists, and treats it as if it were opened
   * with codecs of these names: it records them, or throws if they would misread it.
   */
  public static void makeMap(Store store, String name, boolean sorted, Schema keys, Schema values) {
    openMap(engine(store), name, sorted, keys, values);
  }

  /** As {@link #makeMap}, and returns the map. */
  public static ByteMap openMap(
      Engine engine, String name, boolean sorted, Schema keys, Schema values) {
    StructureType<?> type = sorted ? BlockMapType.SORTED : BlockMapType.BYTES;
    ByteMap map =
        (ByteMap) engine.findOrCreateInFamily(name, StructureTypes.suitedTo(engine.pool(), type));
    CodecCheck.admit(engine, map, keys, values);
    return map;
  }

  /**
   * What a map of bytes records for its keys; empty if nothing, or if there is no such map. Keys
   * that were written with {@code Codec.bytes()} or a user's codec need not fit it.
   */
  public static Optional<Schema> keySchema(Store store, String name) {
    return schema(store, name, StructureInfo::keyCodec);
  }

  /** As {@link #keySchema}, for the values. */
  public static Optional<Schema> valueSchema(Store store, String name) {
    return schema(store, name, StructureInfo::valueCodec);
  }

  private static Optional<Schema> schema(
      Store store, String name, Function<StructureInfo, Optional<String>> codec) {
    return store.structures().stream()
        .filter(info -> info.name().equals(name))
        .findAny()
        .flatMap(codec)
        .map(recorded -> CodecCheck.parseRecorded(name, recorded));
  }

  /** The type of the structure with this name, if there is one. */
  public static Optional<StructureType<?>> typeOf(Store store, String name) {
    return engine(store).entries().stream()
        .filter(entry -> entry.name().equals(name))
        .findAny()
        .map(StructureTypes::of);
  }
}
