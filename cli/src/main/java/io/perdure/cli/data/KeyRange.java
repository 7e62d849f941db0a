package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.cli.data.CsvReader.Row;
import io.perdure.store.DurableOrderedMap;
import io.perdure.store.DurableSortedMap;
import io.perdure.store.LongCursor;
import io.perdure.store.internal.Schema;
import io.perdure.terminal.Text;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/**
 * The options of {@code dump} that choose keys. A map with an order goes straight to them, and any
 * other structure is read whole.
 */
final class KeyRange {
  /** Refuses an argument that the locale has spoilt. */
  static final class Argument implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      return Names.checkReadable(text);
    }
  }

  /** Takes an entry of whole numbers. */
  @FunctionalInterface
  interface LongAction {
    void accept(long key, long value);
  }

  @Option(
      names = "--prefix",
      paramLabel = "TEXT",
      converter = Argument.class,
      description =
          "Only the keys that begin with this text, or with these components, given as a row of"
              + " CSV.")
  private @Nullable String prefix;

  @Option(
      names = "--from",
      paramLabel = "KEY",
      converter = Argument.class,
      description = "Only the keys from this one on.")
  private @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "KEY",
      converter = Argument.class,
      description = "Only the keys before this one, which is itself left out.")
  private @Nullable String to;

  /** Runs {@code start} once the options are known to fit, and then the action on each entry. */
  void forEach(Longs longs, Runnable start, LongAction action) {
    if (prefix != null) {
      throw noPrefix("whole numbers");
    }
    long first = from == null ? Long.MIN_VALUE : read("--from", from, KeyRange::number);
    long end = to == null ? Long.MAX_VALUE : read("--to", to, KeyRange::number);
    checkOrder(Long.compare(first, end));
    start.run();
    LongCursor cursor =
        longs instanceof Longs.OfMap(DurableOrderedMap map)
            ? map.range(first, end)
            : longs.cursor();
    while (cursor.next()) {
      if (cursor.key() >= first && (to == null || cursor.key() < end)) {
        action.accept(cursor.key(), cursor.value());
      }
    }
  }

  /** The same for a byte map or a sorted map. */
  void forEach(Entries.Bytes bytes, Runnable start, BiConsumer<byte[], byte[]> action) {
    Layout layout = bytes.layout();
    if (prefix != null && layout.keys() instanceof Schema.Leaf leaf && leaf.width() != 0) {
      throw noPrefix("of the type " + leaf);
    }
    byte[] stem = prefix == null ? new byte[0] : bound("--prefix", prefix, layout);
    byte[] lowest = from == null ? new byte[0] : bound("--from", from, layout);
    byte[] end = to == null ? null : bound("--to", to, layout);
    checkOrder(end == null ? -1 : Arrays.compareUnsigned(lowest, end));
    start.run();
    byte[] first = Arrays.compareUnsigned(stem, lowest) > 0 ? stem : lowest;
    Map<byte[], byte[]> map =
        bytes.map() instanceof DurableSortedMap<byte[], byte[]> sorted
            ? sorted.tailMap(first)
            : bytes.map();
    for (Map.Entry<byte[], byte[]> entry : map.entrySet()) {
      byte[] key = entry.getKey();
      if (Arrays.compareUnsigned(key, first) >= 0
          && Arrays.equals(key, 0, Math.min(key.length, stem.length), stem, 0, stem.length)
          && (end == null || Arrays.compareUnsigned(key, end) < 0)) {
        action.accept(key, entry.getValue());
      } else if (map instanceof ConcurrentNavigableMap) {
        return;
      }
    }
  }

  private void checkOrder(int order) {
    if (order > 0) {
      throw new PerdureException(
          "--from %s comes after --to %s in the order of the keys: swap them"
              .formatted(Text.excerpt(String.valueOf(from)), Text.excerpt(String.valueOf(to))));
    }
  }

  private static byte[] bound(String option, String text, Layout layout) {
    return read(option, text, key -> layout.prefix(cells(key, layout.keyWidth())));
  }

  /** A key of one column is taken as it is, with any commas and quotes. */
  private static List<String> cells(String text, int keyWidth) {
    if (keyWidth == 1 || text.isEmpty()) {
      return List.of(text);
    }
    try {
      CsvReader csv = new CsvReader(new StringReader(text));
      Row row = csv.next(',');
      if (row == null || row.cells().size() > keyWidth || csv.next(',') != null) {
        throw new BadText(
            "a key has %d cells: put quotes around one that holds a comma or a line break"
                .formatted(keyWidth));
      }
      return row.cells();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static long number(String text) {
    return Numbers.parse(text, "key");
  }

  private static <T> T read(String option, String text, Function<String, T> reader) {
    try {
      return reader.apply(text);
    } catch (BadText e) {
      throw new PerdureException(option + ": " + e.getMessage(), e);
    }
  }

  private static PerdureException noPrefix(String keys) {
    return new PerdureException(
        "the keys are %s, and --prefix is for text, bytes, tuples and records: give --from and --to"
            .formatted(keys));
  }
}
