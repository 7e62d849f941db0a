package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.runtime.format.Catalog;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.terminal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the NAME argument, and looks it up. */
final class Names implements ITypeConverter<String> {
  private static final int MOST_SHOWN = 5;

  @Override
  public String convert(String name) {
    checkReadable(name);
    try {
      Catalog.checkName(name);
      return name;
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  /** Returns an argument, unless it has what the JVM puts for bytes that it cannot decode. */
  static String checkReadable(String argument) {
    // Else two different arguments could become one.
    if (argument.indexOf(Decoding.UNREADABLE) >= 0) {
      throw new TypeConversionException(
          "the argument is not text in this locale: set LC_ALL=C.UTF-8, and give it in UTF-8");
    }
    return argument;
  }

  static Optional<StructureInfo> find(Store store, String name) {
    return store.structures().stream().filter(info -> info.name().equals(name)).findFirst();
  }

  /** The error for a name that a pool does not have. */
  static PerdureException missing(Store store, Path pool, String name) {
    List<String> names = store.structures().stream().map(s -> Text.excerpt(s.name())).toList();
    String remedy =
        names.isEmpty()
            ? "it is empty, and `perdure load` or `perdure shell` makes one"
            : names.size() <= MOST_SHOWN
                ? "it has " + String.join(", ", names)
                : "`perdure info` lists those it has";
    return new PerdureException("%s has no structure named '%s': %s".formatted(pool, name, remedy));
  }
}
