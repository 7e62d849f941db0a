package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.store.Codec;
import io.perdure.store.Store;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.junit.jupiter.api.Test;

class DumpCommandTest extends PoolFixture {
  @Test
  void anUnknownNameIsNotMade() {
    load("orders", "").succeeded();
    run("dump", pool, "order").failed("no structure named 'order'", "it has 'orders'");
    assertThat(info()).hasSize(1);
    assertThat(dump("orders")).isEmpty();
  }

  @Test
  void stringsComeAsCsv() throws IOException {
    Map<String, String> words = Map.of("a,b", "say \"hi\"", "", "two\nlines", "caf\u00e9", "");
    try (Store store = Store.create(pool)) {
      store.map("words", Codec.string(), Codec.string()).putAll(words);
    }
    Map<String, String> dumped = new HashMap<>();
    try (CSVParser rows = CSVParser.parse(run("dump", pool, "words").out(), CSVFormat.DEFAULT)) {
      rows.forEach(row -> dumped.put(row.get(0), row.get(1)));
    }
    assertThat(dumped).isEqualTo(words);
  }

  @Test
  void otherBytesNeedHex() {
    try (Store store = Store.create(pool)) {
      store.map("blobs", Codec.bytes(), Codec.bytes()).put(new byte[] {1}, new byte[] {-1, 0});
      store.hashMap("longs");
    }
    run("dump", pool, "blobs").failed("not UTF-8", "--hex");
    assertThat(dump("blobs", "--hex")).containsExactly("01,ff00");
    run("dump", pool, "longs", "--hex").failed("for byte maps");
  }
}
