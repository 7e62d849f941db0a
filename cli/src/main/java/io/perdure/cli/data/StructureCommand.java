package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.mapped.PendingPool;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.store.internal.StoreAccess;
import io.perdure.terminal.Shape;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** A command on NAME. Its options say what that is to be if it is new, or must be if it is not. */
abstract class StructureCommand extends StoreCommand {
  @Parameters(
      index = "1",
      paramLabel = "NAME",
      converter = Names.class,
      description = "The name of the list or map.")
  String name;

  @Option(
      names = "--structure",
      paramLabel = "KIND",
      converter = Shape.Any.class,
      completionCandidates = Shape.Any.class,
      description =
          "${COMPLETION-CANDIDATES}. Default: what NAME is, or hash if it is new, but bytes with"
              + " --keys, --values or --hex.")
  private @Nullable Shape shape;

  @Option(
      names = "--algorithm",
      paramLabel = "ALG",
      description =
          "A list's algorithm: ${COMPLETION-CANDIDATES}. Default: what NAME has, or PD if it is"
              + " new.")
  private @Nullable Algorithm algorithm;

  @Option(
      names = "--search",
      paramLabel = "S",
      description =
          "A list's search in this run: ${COMPLETION-CANDIDATES}. Default: the algorithm's own.")
  private @Nullable Search search;

  @Mixin private CodecOptions codecs;

  private boolean undecided;

  /** Does the command's work, once its options are known not to contradict each other. */
  abstract void work();

  @Override
  public final void run() {
    if (wantsList() && shape != null && !shape.equals(Shape.LIST)) {
      throw new ParameterException(
          spec.commandLine(),
          "%s is for lists, and cannot go with --structure %s".formatted(listOption(), shape));
    }
    if (codecs.given() != null && (wantsList() || (shape != null && shape.holdsLongs()))) {
      throw new ParameterException(
          spec.commandLine(),
          "%s is for byte maps and sorted maps, and cannot go with %s"
              .formatted(codecs.given(), wantsList() ? listOption() : "--structure " + shape));
    }
    if (algorithm != null && lacksSearch(algorithm)) {
      throw new ParameterException(spec.commandLine(), onlySearch(algorithm));
    }
    work();
  }

  /** Returns what NAME is, if it exists, and throws if the options call it something else. */
  final Optional<StructureInfo> find(Store store) {
    Optional<StructureInfo> found = Names.find(store, name);
    found.ifPresent(info -> checkAgrees(store, info));
    return found;
  }

  /**
   * Looks at the pool without changing it, and returns the layout that NAME has or is going to
   * have; null for whole numbers.
   */
  final @Nullable Layout expectedLayout() {
    if (!PendingPool.isVacant(pool)) {
      try (Store store = during("opening", this::openReadOnly)) {
        Optional<StructureInfo> found = find(store);
        if (found.isPresent()) {
          return shapeIn(store).holdsLongs() ? null : codecs.of(store, name);
        }
      }
    }
    undecided = shape == null && !wantsList();
    return newShape().holdsLongs() ? null : codecs.ofNewMap();
  }

  /** Whether {@link #expectedLayout} has found NAME to be new, and no option gives its kind. */
  final boolean isUndecided() {
    return undecided;
  }

  final Entries openOrCreate(Store store) {
    if (find(store).isEmpty()) {
      StructureType<?> map = newShape().map();
      if (map == null) {
        Algorithm list = Objects.requireNonNullElse(algorithm, Algorithm.PD);
        StoreAccess.makeSuited(store, name, StructureTypes.of(list));
      } else if (newShape().holdsLongs()) {
        StoreAccess.makeSuited(store, name, map);
      } else {
        codecs.make(store, name, map.family() == Family.SORTED);
      }
    }
    return open(store, find(store).orElseThrow());
  }

  final Entries open(Store store, StructureInfo info) {
    return switch (info.kind()) {
      case HASH -> new Longs.OfMap(store.hashMap(name));
      case ORDERED -> new Longs.OfMap(store.orderedMap(name));
      case LIST -> {
        Algorithm list = info.algorithm().orElseThrow();
        yield new Longs.OfList(
            store.list(name, list, Objects.requireNonNullElse(search, list.defaultSearch())));
      }
      case BYTES -> withLayout(store, store.map(name, Codec.bytes(), Codec.bytes()));
      case SORTED -> withLayout(store, store.sortedMap(name, Codec.bytes(), Codec.bytes()));
    };
  }

  private Entries withLayout(Store store, ConcurrentMap<byte[], byte[]> map) {
    return new Entries.Bytes(map, codecs.of(store, name));
  }

  private Shape newShape() {
    Shape implied = codecs.given() != null ? Shape.BYTES : Shape.HASH;
    return Objects.requireNonNullElse(shape, wantsList() ? Shape.LIST : implied);
  }

  private Shape shapeIn(Store store) {
    return Shape.of(StoreAccess.typeOf(store, name).orElseThrow());
  }

  private void checkAgrees(Store store, StructureInfo info) {
    Algorithm actual = info.algorithm().orElse(null);
    if (shape != null && !shape.equals(shapeIn(store))) {
      throw conflict(info, "--structure " + shape);
    }
    if (codecs.given() != null && shapeIn(store).holdsLongs()) {
      throw new PerdureException(
          "%s, and %s is for byte maps: leave it out".formatted(info, codecs.given()));
    }
    if (actual == null ? wantsList() : algorithm != null && algorithm != actual) {
      throw conflict(info, listOption());
    }
    if (actual != null && lacksSearch(actual)) {
      throw new PerdureException(info + ", and " + onlySearch(actual) + ": leave out --search");
    }
  }

  private static PerdureException conflict(StructureInfo info, String option) {
    return new PerdureException(
        "%s, which conflicts with %s: leave that out, or choose another name"
            .formatted(info, option));
  }

  private boolean wantsList() {
    return algorithm != null || search != null;
  }

  private String listOption() {
    return algorithm != null ? "--algorithm " + algorithm : "--search " + search;
  }

  private boolean lacksSearch(Algorithm list) {
    return search != null && !list.hasSearchVariants() && search != list.defaultSearch();
  }

  private String onlySearch(Algorithm list) {
    return "%s has only the %s search, not %s".formatted(list, list.defaultSearch(), search);
  }
}
