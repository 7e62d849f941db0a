package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.cli.Outcome;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** {@code load} on byte maps and sorted maps. {@link TextReaderTest} has the forms of files. */
class LoadTextTest extends PoolFixture {
  @Test
  void aNewMapRecordsItsCodecsAndKeysKeepTheirFirstValue() {
    assertThat(load("m", "a,1\nb,2\na,3", "--values=int").err()).contains("2 rows", "1 already");
    assertThat(load("m", "b,4\nc,5").err()).contains("1 row", "1 already");
    try (Store store = Store.open(pool)) {
      assertThat(store.map("m", Codec.string(), Codec.ints()))
          .isEqualTo(Map.of("a", 1, "b", 2, "c", 5));
    }
  }

  @Test
  void aBadRowOrOptionMakesNothing() {
    load("m", "a,b\nc", "--structure=sorted").failed("line 2", "nothing was inserted");
    load("m", "a,b\nc,d").failed("for a map of text, give --structure bytes or sorted");
    load("m", "", "--keys=text").misused("not the name of a codec");
    load("m", "", "--hex", "--structure=hash").misused("--hex is for byte maps");
    load("m", "", "--encoding=latin-x").misused("not an encoding");
    load("m", "", "--columns=1,2,3").misused("the key and the value");
    load("m", "", "--columns=1", "--structure=bytes").misused("each of key, value");
    load("m", "2023,2024\n1,2", "--header").failed("give --skip 1");
    load("m", "key,value\n1,2", "--no-header").failed("begins with a heading");
    assertThat(pool).doesNotExist();
  }

  @Test
  void aFullPoolSaysHowFarItGotAndTheSameLoadGoesOn() {
    run("create", pool, "--size", "512K").succeeded();
    String rows = text(rows(600).stream().map(row -> row + "x".repeat(1000)).toList());
    load("m", rows, "--structure=sorted").failed("of 600 rows inserted", "is full");
    run("grow", pool, "--size", "2M").succeeded();
    load("m", rows).succeeded();
    assertThat(dump("m")).hasSize(600);
  }

  @Test
  void theInputMayComeFromAProgramThatHasThePoolOpen() {
    Store feeder = Store.create(pool);
    feeder.map("m", Codec.string(), Codec.string());
    loadThen("a,b", feeder::close).succeeded();
    assertThat(dump("m")).containsExactly("a,b");
  }

  @Test
  void rowsAreNotPutInAMapThatWasMadeWhileTheyWereRead() {
    Runnable rival =
        () -> {
          try (Store store = Store.openOrCreate(pool)) {
            store.map("m", Codec.string(), Codec.string());
          }
        };
    loadThen("1,2", rival).failed("'m' was made or replaced");
    assertThat(dump("m")).isEmpty();
  }

  /** Loads rows from a pipe, and runs an action just before that ends. */
  private Outcome loadThen(String rows, Runnable atEnd) {
    InputStream pipe =
        new ByteArrayInputStream(rows.getBytes(UTF_8)) {
          @Override
          public synchronized int read(byte[] bytes, int offset, int length) {
            if (available() == 0) {
              atEnd.run();
            }
            return super.read(bytes, offset, length);
          }
        };
    return Outcome.feed(pipe, "load", pool, "m", "-", "--durability=process");
  }
}
