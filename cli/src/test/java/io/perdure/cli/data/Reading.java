package io.perdure.cli.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** What {@code load} makes of a file, with each row as {@code dump} would print it. */
record Reading(List<String> rows, List<String> notes) {
  static Reading of(String text) throws IOException {
    return of(text.getBytes(UTF_8));
  }

  static Reading of(byte[] bytes) throws IOException {
    return of(new ByteArrayInputStream(bytes));
  }

  static Reading of(String text, String columns) throws IOException {
    return of(new ByteArrayInputStream(text.getBytes(UTF_8)), new Columns(columns));
  }

  static Reading of(InputStream in) throws IOException {
    return of(in, null);
  }

  private static Reading of(InputStream in, Columns columns) throws IOException {
    List<String> rows = new ArrayList<>();
    ReadOptions options = new ReadOptions();
    options.columns = columns;
    RowReader reader = new RowReader("file", options, (key, value) -> rows.add(key + "," + value));
    return new Reading(rows, reader.read(in));
  }
}
