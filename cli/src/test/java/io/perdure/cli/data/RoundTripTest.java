package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.cli.Outcome;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;

/** What {@code dump} writes, {@code load} reads back exactly. */
class RoundTripTest extends PoolFixture {
  private static final int ROUNDS = Integer.getInteger("perdure.roundTrip.rounds", 2000);
  private static final StoreOptions QUICK = StoreOptions.defaults().durability(Durability.PROCESS);

  /** Each of these means something to CSV, to a spreadsheet, or to one of the reader's guesses. */
  private static final List<String> PIECES =
      List.of(
          "key",
          "value",
          "id",
          "a",
          "b",
          "1",
          "sep=",
          ",",
          ";",
          "\t",
          "|",
          "\"",
          "'",
          " ",
          "\n",
          "\r",
          "\0",
          "\0a\0b\0c",
          "\ufeff",
          "\ufffd",
          "\u00a0",
          "\u001a",
          "# ",
          "=",
          "-",
          "\\N",
          "\\",
          "PK\3\4",
          "PERDURE\0",
          "\ud800\udc00");

  enum Colour {
    key,
    value
  }

  record Inner(String text, Character letter) {}

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Everything(
      Inner inner,
      byte[] bytes,
      double real,
      Float small,
      Long whole,
      boolean flag,
      Colour colour,
      Instant time) {}

  private final Random random = new Random(Long.getLong("perdure.roundTrip.seed", 1));

  @Test
  void anyTextComesBackInEveryFormAndStaysPlainCsv() throws IOException {
    List<Layout> layouts =
        List.of(
            TextReading.layout("string", "string"),
            TextReading.layout("string", "string"),
            TextReading.layout("string", "record(a:string,key:string)"));
    for (int round = 0; round < ROUNDS; round++) {
      Layout layout = pick(layouts);
      List<List<String>> rows =
          some(4, () -> Stream.generate(this::text).limit(layout.width()).toList());
      char separator = pick(List.of(Separator.values())).symbol;
      ReadOptions options = new ReadOptions();
      options.escapedFormulas = random.nextInt(4) == 0;
      boolean header = random.nextInt(4) == 0;

      StringWriter file = new StringWriter();
      CsvWriter csv =
          new CsvWriter(new PrintWriter(file), layout, separator, options.escapedFormulas, false);
      if (header) {
        csv.printHeader();
      }
      rows.forEach(csv::print);

      String text = file.toString();
      assertThat(TextReading.of(text.getBytes(UTF_8), layout, options).rows())
          .as(text)
          .isEqualTo(rows);
      if (!header && !options.escapedFormulas) {
        CSVFormat format = CSVFormat.DEFAULT.builder().setDelimiter(separator).get();
        assertThat(CSVParser.parse(text, format).stream().map(CSVRecord::toList)).isEqualTo(rows);
      }
    }
  }

  @Test
  void onlyARowThatCouldMisleadHasMoreQuotesThanInReleaseOne() {
    StringWriter file = new StringWriter();
    Layout layout = TextReading.layout("string", "string");
    CsvWriter csv = new CsvWriter(new PrintWriter(file), layout, ',', false, false);
    csv.print(List.of("key", "value"));
    assertThat(file).hasToString("\"key\",value\n");
    for (int row = 0; row < 500; row++) {
      List<String> cells = List.of(text().replace("\0", ""), text().replace("\0", ""));
      file.getBuffer().setLength(0);
      csv.print(cells);
      if (row >= Headings.MOST) {
        assertThat(file).hasToString(CSVFormat.DEFAULT.format(cells.toArray()) + "\n");
      }
    }
  }

  @Test
  void everyTypeComesBackThroughTheCommands() {
    try (Store store = Store.create(pool, QUICK)) {
      Map<UUID, Everything> map =
          store.sortedMap("m", Codec.uuid(), Codec.record(Everything.class));
      for (int entry = 0; entry < 200; entry++) {
        map.put(new UUID(random.nextLong(), random.nextLong()), everything());
      }
    }
    String values = "--values=" + info().getFirst().get("valueCodec").getAsString();
    List<String> stored = dump("m", "--hex");
    for (String form :
        List.of("--separator=comma", "--separator=tab", "--header", "--escape-formulas", "--hex")) {
      String rows = run("dump", pool, "m", form).out();
      load(form.substring(2), rows, form, "--structure=sorted", "--keys=uuid", values).succeeded();
      assertThat(dump(form.substring(2), "--hex")).as(form).isEqualTo(stored);
    }
  }

  @Test
  void theLongestKeyAndValueComeBackAndALongerValueIsRefused() {
    byte[] key = "\"".repeat(4 << 10).getBytes(UTF_8);
    // Each quote is doubled, so no row is longer than this one, even in hexadecimal.
    byte[] value = "\"".repeat(16 << 20).getBytes(UTF_8);
    try (Store store = Store.create(pool, QUICK)) {
      store.map("m", Codec.bytes(), Codec.bytes()).put(key, value);
    }
    load("copy", run("dump", pool, "m").out(), "--structure=bytes").succeeded();
    try (Store store = Store.open(pool, QUICK.readOnly())) {
      byte[] copy = store.map("copy", Codec.bytes(), Codec.bytes()).get(key);
      assertThat(Arrays.equals(copy, value)).isTrue();
    }
    Outcome longer = load("m", "k," + "v".repeat(value.length + 1));
    longer.failed("line 1", "at most 16777216 bytes");
  }

  private Everything everything() {
    byte[] bytes = new byte[random.nextInt(4)];
    random.nextBytes(bytes);
    double real = Double.longBitsToDouble(random.nextLong());
    return new Everything(
        orNull(new Inner(orNull(text()), orNull((text() + ' ').charAt(0)))),
        orNull(bytes),
        pick(List.of(real, Double.NaN, -0.0, Double.NEGATIVE_INFINITY, Double.MIN_VALUE)),
        orNull((float) real),
        orNull(pick(List.of(random.nextLong(), Long.MIN_VALUE))),
        random.nextBoolean(),
        orNull(pick(List.of(Colour.values()))),
        orNull(pick(List.of(Instant.MIN, Instant.MAX, Instant.ofEpochMilli(random.nextLong())))));
  }

  private String text() {
    return String.join("", some(random.nextBoolean() ? 2 : 4, () -> pick(PIECES)));
  }

  private <T> List<T> some(int bound, Supplier<T> item) {
    return Stream.generate(item).limit(random.nextInt(bound)).toList();
  }

  private <T> T orNull(T object) {
    return random.nextInt(5) == 0 ? null : object;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
