package io.perdure.cli.data;

import io.perdure.terminal.Text;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of {@code load} that settle what a file leaves in doubt. */
final class ReadOptions {
  /** Reads the name of an encoding. */
  static final class Encodings implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            Text.excerpt(name) + " is not an encoding: give one such as windows-1252 or Shift_JIS");
      }
    }
  }

  @Option(
      names = "--separator",
      paramLabel = "SEP",
      description = "${COMPLETION-CANDIDATES}. Default: what the file uses.")
  private @Nullable Separator separator;

  @Option(
      names = "--skip",
      paramLabel = "N",
      description = "Pass over the first N lines, for headings that look like rows.")
  long skip;

  @Option(
      names = "--columns",
      paramLabel = "KEY[,VALUE]",
      converter = Columns.Converter.class,
      description =
          "The columns to read from a wider file: numbers from 1, or names in its header. A record"
              + " or a tuple takes one for each component.")
  @Nullable Columns columns;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether the file has a header. Default: what it shows.")
  @Nullable Boolean header;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = Encodings.class,
      description = "Such as windows-1252. Default: UTF-8, UTF-16 or UTF-32, as the file shows.")
  @Nullable Charset encoding;

  @Option(names = "--trim", description = "Take the spaces off text that is not in quotes.")
  boolean trim;

  @Option(
      names = "--escape-formulas",
      description = "Take off the apostrophes that `dump --escape-formulas` has added.")
  boolean escapedFormulas;

  /** The separator, or {@link Cells#NONE} if the file is to show it. */
  char separator() {
    return separator == null ? Cells.NONE : separator.symbol;
  }

  /** The note on the lines that {@code --skip} has passed over. */
  static String skipped(long lines) {
    return "skipped " + Text.count(lines, "line") + " at the top, as --skip says";
  }
}
