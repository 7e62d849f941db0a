package io.perdure.terminal;

import com.google.gson.GsonBuilder;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/** Rows of named values, printed for people, for spreadsheets or for programs. */
public final class Table {
  /**
   * A column of the printed table.
   *
   * @param field the name in a row, in CSV and in JSON
   * @param heading what people see
   * @param pattern how {@link String#format} prints a value
   */
  public record Column(String field, String heading, String pattern) {}

  private final List<Column> columns;
  private final List<Map<String, Object>> rows = new ArrayList<>();
  private final List<String> lastFields = new ArrayList<>();

  /** CSV and JSON have every field of the rows; the table has only these columns. */
  public Table(List<Column> columns) {
    this.columns = columns;
  }

  /** Adds a row of strings, numbers and booleans. Its order is that of the fields. */
  public void add(Map<String, Object> row) {
    rows.add(row);
  }

  /** Moves a field to the end of the CSV, whichever row has it first. */
  public void putLast(String field) {
    lastFields.add(field);
  }

  public void print(Format format, PrintWriter out) {
    switch (format) {
      case TABLE -> printTable(out);
      case CSV -> printCsv(out);
      case JSON -> out.println(new GsonBuilder().setPrettyPrinting().create().toJson(rows));
    }
    out.flush();
  }

  private void printTable(PrintWriter out) {
    List<StringBuilder> lines =
        Stream.generate(StringBuilder::new).limit(rows.size() + 1L).toList();
    for (Column column : columns) {
      List<String> cells = new ArrayList<>(List.of(column.heading));
      rows.forEach(row -> cells.add(cell(column, row.get(column.field))));
      int width = cells.stream().mapToInt(String::length).max().orElseThrow();
      boolean numeric = rows.stream().anyMatch(row -> row.get(column.field) instanceof Number);
      for (int i = 0; i < cells.size(); i++) {
        String gap = " ".repeat(width - cells.get(i).length());
        lines.get(i).append(numeric ? gap + cells.get(i) : cells.get(i) + gap).append("  ");
      }
    }
    lines.forEach(line -> out.println(line.toString().stripTrailing()));
  }

  private static String cell(Column column, @Nullable Object value) {
    return value == null ? "-" : Text.printable(String.format(Locale.ROOT, column.pattern, value));
  }

  private void printCsv(PrintWriter out) {
    List<String> fields =
        rows.stream()
            .flatMap(row -> row.keySet().stream())
            .distinct()
            .sorted(Comparator.comparingInt(lastFields::indexOf))
            .toList();
    out.println(CSVFormat.DEFAULT.format(fields.toArray()));
    for (Map<String, Object> row : rows) {
      out.println(CSVFormat.DEFAULT.format(fields.stream().map(f -> inert(row.get(f))).toArray()));
    }
  }

  private static Object inert(@Nullable Object value) {
    return value instanceof String text
        ? Formulas.escape(text)
        : Objects.requireNonNullElse(value, "");
  }
}
