package io.perdure.cli.data;

import io.perdure.store.internal.Schema;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;

/** What {@code load} makes of a file for a byte map, with each entry as its cells. */
record TextReading(List<List<String>> rows, List<String> notes) {
  static Layout layout(String keys, String values) {
    return Layout.of(Schema.parse(keys), Schema.parse(values));
  }

  static ReadOptions options(String... arguments) {
    ReadOptions options = new ReadOptions();
    new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(arguments);
    return options;
  }

  static TextReading of(byte[] file, Layout layout, ReadOptions options) throws IOException {
    List<List<String>> rows = new ArrayList<>();
    TextReader reader =
        new TextReader("file", options, layout, (key, value) -> rows.add(layout.cells(key, value)));
    return new TextReading(rows, reader.read(new ByteArrayInputStream(file)));
  }
}
