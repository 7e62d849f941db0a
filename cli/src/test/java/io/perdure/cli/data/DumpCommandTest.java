package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DumpCommandTest extends PoolFixture {
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Session(String user, Instant expiry, byte[] secret) {}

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

  @Test
  void aMapIsPrintedByItsCodecsAndInfoNamesThem() {
    try (Store store = Store.create(pool)) {
      store
          .map("a", Codec.uuid(), Codec.record(Session.class))
          .put(new UUID(0, 1), new Session("Ada, L", Instant.EPOCH, new byte[] {-1}));
      store.list("l", Algorithm.PD);
    }
    assertThat(dump("a", "--header"))
        .containsExactly(
            "key,value.user,value.expiry,value.secret",
            "00000000-0000-0000-0000-000000000001,\"Ada, L\",1970-01-01T00:00:00Z,ff");
    run("dump", pool, "a", "--keys=long").failed("recorded as uuid", "conflicts with --keys long");

    String record = "record(user:string,expiry:instant,secret:bytes)";
    assertThat(info().getFirst().get("keyCodec").getAsString()).isEqualTo("uuid");
    assertThat(info().getFirst().get("valueCodec").getAsString()).isEqualTo(record);
    assertThat(run("info", pool).out()).containsPattern("uuid +" + Pattern.quote(record));
    assertThat(run("info", pool, "--format=csv").succeeded().getFirst())
        .endsWith(",name,structure,keys,algorithm,keyCodec,valueCodec");
  }

  @Test
  void anOptionSaysWhatBytesAre() {
    try (Store store = Store.create(pool)) {
      store.map("m", Codec.longs(), Codec.bytes()).put(7L, new byte[] {'{', '}'});
    }
    assertThat(dump("m")).containsExactly("7,7b7d");
    load("m", "8,[]", "--values=string").succeeded();
    assertThat(dump("m", "--values=string")).containsExactlyInAnyOrder("7,{}", "8,[]");
    run("dump", pool, "m", "--values=int").failed("not long keys with int values", "--hex");
  }

  @ParameterizedTest
  @ValueSource(strings = {"hash", "ordered", "list", "bytes", "sorted"})
  void aRangeHasItsStartAndNotItsEnd(String structure) {
    String max = Long.toString(Long.MAX_VALUE);
    boolean bytes = structure.equals("bytes") || structure.equals("sorted");
    load(
            "m",
            "-5,0\n2,0\n10,0\n" + max + ",0",
            "--structure=" + structure,
            bytes ? "--keys=long" : "--trim")
        .succeeded();
    assertThat(dump("m", "--from=-5", "--to=10")).containsExactlyInAnyOrder("-5,0", "2,0");
    assertThat(dump("m", "--from=3")).containsExactlyInAnyOrder("10,0", max + ",0");
    assertThat(dump("m", "--to=" + Long.MIN_VALUE)).isEmpty();
    run("dump", pool, "m", "--from=10", "--to=2", "--header").failed("comes after");
    run("dump", pool, "m", "--from=1.5").failed("--from: the key '1.5'");
    run("dump", pool, "m", "--prefix=1").failed("give --from and --to");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--structure=bytes", "--structure=sorted"})
  void aPrefixIsTextOrTheFirstComponents(String structure) {
    load("s", "a,0\nab,1\n\"ab,\",2\nabc,3\nb,4", structure).succeeded();
    assertThat(dump("s", "--prefix=ab")).containsExactlyInAnyOrder("ab,1", "\"ab,\",2", "abc,3");
    assertThat(dump("s", "--prefix=ab,")).containsExactly("\"ab,\",2");
    assertThat(dump("s", "--prefix=a", "--from=aba", "--to=c")).containsExactly("abc,3");
    assertThat(dump("s", "--prefix=62", "--hex")).containsExactly("62,34");

    load("t", "a,1,w\na,2,x\nab,1,y\nb,1,z", structure, "--keys=tuple(string,int)").succeeded();
    assertThat(dump("t", "--prefix=a")).containsExactlyInAnyOrder("a,1,w", "a,2,x");
    assertThat(dump("t", "--from=a,2", "--to=b")).containsExactlyInAnyOrder("a,2,x", "ab,1,y");
    run("dump", pool, "t", "--prefix=a,1,w").failed("a key has 2 cells");
  }

  @Test
  void formulasAreEscapedOnRequestAndNumbersStayNumbers() {
    String rows = "+1,-2.5\n=A1,-Infinity\n@b,1.0\nc;=d,1.0\n";
    load("s", "\" =e\",1\n'=f,1\n" + rows, "--structure=sorted", "--values=double").succeeded();
    assertThat(text(dump("s"))).endsWith(rows);
    assertThat(dump("s", "--escape-formulas"))
        .containsExactly(
            "' =e,1.0", "''=f,1.0", "'+1,-2.5", "'=A1,'-Infinity", "'@b,1.0", "\"c;=d\",1.0");
  }

  @Test
  void itChangesNoByteEvenOfAPoolThatNeedsRecoveryAndSharesIt() throws IOException {
    Path original = folder.resolve("original");
    try (Store store = Store.create(original, StoreOptions.defaults().fixedSize(1 << 20))) {
      store.map("m", Codec.string(), Codec.ints()).put("a", 1);
      Files.copy(original, pool);
    }
    byte[] before = Files.readAllBytes(pool);
    try (Store _ = Store.open(pool, StoreOptions.defaults().readOnly())) {
      assertThat(dump("m")).containsExactly("a,1");
    }
    assertThat(Arrays.equals(Files.readAllBytes(pool), before)).isTrue();
  }
}
