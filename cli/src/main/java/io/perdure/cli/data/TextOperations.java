package io.perdure.cli.data;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The shell's operations on a byte map or a sorted map, which take a word for each column. */
final class TextOperations {
  private final Map<byte[], byte[]> map;
  private final Layout layout;

  TextOperations(Entries.Bytes bytes) {
    this.map = bytes.map();
    this.layout = bytes.layout();
  }

  String answer(String line) {
    List<String> words = Words.split(Cells.stripStart(line));
    String operation = words.isEmpty() ? "" : words.getFirst();
    return switch (operation.toLowerCase(Locale.ROOT)) {
      case "insert" -> {
        byte[] key = key(words, layout.width());
        byte[] value = value(words);
        yield String.valueOf(map.putIfAbsent(key, value) == null);
      }
      case "remove" -> String.valueOf(map.keySet().remove(key(words, layout.keyWidth())));
      case "contains" -> String.valueOf(map.containsKey(key(words, layout.keyWidth())));
      case "get" -> get(key(words, layout.keyWidth()));
      case "put" -> {
        byte[] key = key(words, layout.width());
        byte[] value = value(words);
        // In this order, so that an error means that nothing has changed.
        String before = get(key);
        map.put(key, value);
        yield before;
      }
      default -> throw ShellCommand.noOperation(Decoding.mended(operation));
    };
  }

  private String get(byte[] key) {
    byte[] value = map.get(key);
    try {
      return value == null ? ShellCommand.ABSENT : Words.join(layout.valueCells(value));
    } catch (IllegalArgumentException e) {
      throw new BadText(
          "the map holds bytes that are not " + layout + ": use the shell with --hex");
    }
  }

  /** Reads the key of an operation that takes the first so many columns. */
  private byte[] key(List<String> words, int columns) {
    if (words.size() != 1 + columns) {
      throw new BadText(
          "wrong number of arguments: give %s %s, with quotes around text that has spaces"
              .formatted(words.getFirst(), String.join(" ", layout.names().subList(0, columns))));
    }
    return layout.key(words.subList(1, 1 + layout.keyWidth()));
  }

  private byte[] value(List<String> words) {
    return layout.value(words.subList(1 + layout.keyWidth(), words.size()));
  }
}
