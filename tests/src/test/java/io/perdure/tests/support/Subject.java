package io.perdure.tests.support;

import io.perdure.store.Store;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** One of the 21 list configurations or the three maps, under a name of its own. */
public final class Subject {
  /** Names {@link #all} in a {@code MethodSource}. */
  public static final String ALL = "io.perdure.tests.support.Subject#all";

  /** Names {@link #maps} in a {@code MethodSource}. */
  public static final String MAPS = "io.perdure.tests.support.Subject#maps";

  public static final Subject HASH =
      new Subject("hash", true, (store, name) -> Table.of(store.hashMap(name)));
  public static final Subject ORDERED =
      new Subject("ordered", true, (store, name) -> Table.of(store.orderedMap(name)));
  public static final Subject BYTES =
      new Subject(
          "bytes",
          true,
          (store, name) -> Table.of(store.map(name, PaddedLongs.KEYS, PaddedLongs.VALUES)));

  private final String name;
  private final boolean map;
  private final BiFunction<Store, String, Table> opener;

  private Subject(String name, boolean map, BiFunction<Store, String, Table> opener) {
    this.name = name;
    this.map = map;
    this.opener = opener;
  }

  public static Subject of(ListConfiguration list) {
    return new Subject(
        list.toString(),
        false,
        (store, name) -> Table.of(store.list(name, list.algorithm(), list.search())));
  }

  /** The lists, then the maps. */
  public static List<Subject> all() {
    return Stream.concat(ListConfiguration.all().stream().map(Subject::of), maps().stream())
        .toList();
  }

  public static List<Subject> maps() {
    return List.of(HASH, ORDERED, BYTES);
  }

  /** Opens the structure, and makes it if the store has none of this name. */
  public Table open(Store store) {
    return opener.apply(store, name);
  }

  /** The same kind of structure under another name. */
  public Subject named(String other) {
    return new Subject(other, map, opener);
  }

  public String name() {
    return name;
  }

  public boolean isMap() {
    return map;
  }

  @Override
  public String toString() {
    return name;
  }
}
