package io.perdure.terminal;

import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.StructureTypes;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;

/**
 * A value of {@code --structure}.
 *
 * @param map the type of a map; null for a list, whose type {@code --algorithm} chooses
 */
public record Shape(@Nullable StructureType<?> map) {
  public static final Shape LIST = new Shape(null);
  public static final Shape HASH = new Shape(BlockMapType.HASH);
  public static final Shape BYTES = new Shape(BlockMapType.BYTES);

  /** Lists and reads the choices of a command that works on every structure. */
  public static final class Any implements Iterable<String>, ITypeConverter<Shape> {
    @Override
    public Iterator<String> iterator() {
      return every().map(Shape::toString).iterator();
    }

    @Override
    public Shape convert(String text) {
      return Converters.parse(text, every().toList());
    }
  }

  /** The choices of a command that works on whole numbers, as the help lists them. */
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
    return every().filter(Shape::holdsLongs).toList();
  }

  private static Stream<Shape> every() {
    return StructureTypes.all().stream().map(Shape::of).distinct();
  }

  @Override
  public String toString() {
    return map == null ? "list" : map.label();
  }

  public boolean holdsLongs() {
    return switch (map == null ? Family.LIST : map.family()) {
      case LIST, HASH, ORDERED -> true;
      case BYTES, SORTED -> false;
    };
  }
}
