package io.perdure.cli.data;

import static io.perdure.cli.Outcome.feed;
import static io.perdure.cli.Outcome.run;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.perdure.cli.Outcome;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The path of a pool, and the commands on it that tests share. */
abstract class PoolFixture {
  @TempDir Path folder;
  Path pool;

  @BeforeEach
  final void namePool() {
    pool = folder.resolve("test.pool");
  }

  final Outcome load(String name, String rows, String... options) {
    return feed(rows, arguments(options, "load", pool, name, "-"));
  }

  final Outcome shell(String name, String lines, String... options) {
    return feed(lines, arguments(options, "shell", pool, name));
  }

  final List<String> dump(String name, String... options) {
    return run(arguments(options, "dump", pool, name)).succeeded();
  }

  final List<JsonObject> info() {
    return json(String.join("\n", run("info", pool, "--format", "json").succeeded()));
  }

  static List<JsonObject> json(String rows) {
    return JsonParser.parseString(rows).getAsJsonArray().asList().stream()
        .map(row -> row.getAsJsonObject())
        .toList();
  }

  /** The rows "0,0", "1,-1" and so on. */
  static List<String> rows(int count) {
    return LongStream.range(0, count).mapToObj(key -> key + "," + -key).toList();
  }

  static String text(List<String> lines) {
    return String.join("\n", lines) + "\n";
  }

  /** In {@code process} mode, so that the disk does not set the pace. */
  private static Object[] arguments(String[] options, Object... first) {
    return Stream.of(first, options, new String[] {"--durability=process"})
        .flatMap(Stream::of)
        .toArray();
  }
}
