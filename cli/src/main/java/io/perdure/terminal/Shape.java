package io.perdure.terminal;

import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.StructureTypes;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A value of {@code --structure}, for the commands that work on whole numbers.
 *
 * @param map the type of a map; null for a list, whose type {@code --algorithm} chooses
 */
public record Shape(@Nullable StructureType<?> map) {
  public static final Shape LIST = new Shape(null);
  public static final Shape HASH = new Shape(BlockMapType.HASH);

  /** The choices, as the help lists them. */
  public static final class Choices implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return all().stream().map(Shape::toString).iterator();
    }
  }

  public static Shape of(StructureType<?> type) {
    return type.family() == Family.LIST ? LIST : new Shape(StructureTypes.newest(type));
  }

  /** The list, and each map of whole numbers. */
  public static List<Shape> all() {
    return StructureTypes.all().stream()
        .filter(Shape::holdsLongs)
        .map(Shape::of)
        .distinct()
        .toList();
  }

  @Override
  public String toString() {
    return map == null ? "list" : map.label();
  }

  private static boolean holdsLongs(StructureType<?> type) {
    return switch (type.family()) {
      case LIST, HASH, ORDERED -> true;
      case BYTES, SORTED -> false;
    };
  }
}
