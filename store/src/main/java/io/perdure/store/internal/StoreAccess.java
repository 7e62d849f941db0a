package io.perdure.store.internal;

import io.perdure.engine.Engine;
import io.perdure.engine.type.StructureType;
import io.perdure.recovery.StructureTypes;
import io.perdure.store.Store;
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

  /** The type of the structure with this name, if there is one. */
  public static Optional<StructureType<?>> typeOf(Store store, String name) {
    return engine(store).entries().stream()
        .filter(entry -> entry.name().equals(name))
        .findAny()
        .map(StructureTypes::of);
  }
}
