package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.cli.Outcome;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ShellCommandTest extends PoolFixture {
  @ParameterizedTest
  @ValueSource(strings = {"hash", "ordered", "list"})
  void answersEachLine(String structure) {
    Outcome outcome =
        shell(
            "s",
            "\ufeffinsert 1 10\r\ninsert 1 11\n  GET\t1 \ninsert 0\nget 0\nget 2\ncontains 1\n"
                + "remove 1\nremove 1\ncontains 1",
            "--structure",
            structure);
    assertThat(String.join(" ", outcome.succeeded()))
        .isEqualTo("true false 10 true 0 absent true true false false");
    assertThat(outcome.err()).isEmpty();
    assertThat(dump("s")).containsExactly("0,0");
  }

  @Test
  void putGivesTheValueBefore() {
    assertThat(shell("m", "put 1 0\nput 1 " + Long.MIN_VALUE + "\nput 1 5\nget 1").succeeded())
        .containsExactly("absent", "0", String.valueOf(Long.MIN_VALUE), "5");
  }

  @Test
  void goesOnAfterAnError() {
    List<String> bad =
        List.of(
            "",
            "frob\u001b[2J 1",
            "get",
            "get 1 2",
            "insert 1 2 3",
            "insert 1.5",
            "insert 1 99999999999999999999",
            "put 1 2",
            "insert " + "1".repeat(500_000));
    List<String> answers = shell("l", text(bad) + "insert 7\n", "--structure=list").succeeded();
    assertThat(answers).hasSize(bad.size() + 1).endsWith("true");
    assertThat(answers.subList(0, bad.size()))
        .allMatch(line -> line.matches("error: \\p{Print}{20,200}"));
    assertThat(dump("l")).containsExactly("7,0");
  }

  @Test
  void aFullPoolTakesRemovesAndThenInsertsAgain() {
    run("create", pool, "--size", "256K").succeeded();
    List<String> lines = new ArrayList<>();
    for (int key = 3000; key > 0; key--) {
      lines.add("insert " + key);
    }
    lines.addAll(List.of("remove 3000", "insert 0"));
    List<String> answers = shell("l", text(lines), "--algorithm=PD").succeeded();
    assertThat(answers).hasSameSizeAs(lines).startsWith("true").endsWith("true", "true");
    assertThat(answers.get(2999)).startsWith("error: ").contains("is full");
    assertThat(dump("l")).hasSize((int) answers.stream().filter("true"::equals).count() - 2);
  }

  @ParameterizedTest
  @CsvSource({
    "--verbose, hash,",
    "--structure=ORDERED, ordered,",
    "--structure=list, list, PD",
    "--search=pl, list, PD",
    "--algorithm=soft-sle, list, SOFT-SLE"
  })
  void aNewNameIsRecordedAndOpensAsWhatItIs(String option, String structure, String algorithm) {
    shell("s", "insert 1 2", option).succeeded();
    assertThat(shell("s", "get 1").succeeded()).containsExactly("2");
    assertThat(shell("s", "get 1", "--structure", structure).succeeded()).containsExactly("2");
    assertThat(run("info", pool).succeeded().getLast().split(" +"))
        .containsExactly("s", structure, algorithm == null ? "-" : algorithm, "1");
  }

  @Test
  void anOptionThatConflictsWithThePoolIsRefused() {
    shell("map", "", "--allocator=bitmap").succeeded();
    shell("list", "", "--algorithm=LF", "--allocator=bitmap").succeeded();
    shell("map", "", "--structure=ordered").failed("is a hash map", "--structure ordered");
    shell("map", "", "--algorithm=PD").failed("is a hash map", "--algorithm PD");
    shell("map", "", "--search=PF").failed("is a hash map", "--search PF");
    shell("map", "", "--allocator=trace").failed("has the bitmap allocator");
    shell("list", "", "--search=PF").failed("only the PL search");
    load("list", "1", "--algorithm=PD").failed("is a list (LF)", "--algorithm PD");
    run("dump", pool, "list", "--structure=hash").failed("is a list (LF)", "--structure hash");
  }

  @Test
  void textIsAWordOrAStringOfJson() {
    String lines =
        """
        insert ada "Ada \\"L\\"\\n\\u001b\\u009b"
        insert ada other
        get ada
        put "" absent
        put "" C:\\new
        GET ""
        put caf\u00e9 "error: none"
        get caf\u00e9
        remove caf\u00e9
        contains caf\u00e9
        get caf\u00e9
        """;
    assertThat(shell("s", "\ufeff" + lines, "--structure=sorted").succeeded())
        .containsExactly(
            "true",
            "false",
            "\"Ada \\\"L\\\"\\n\\u001b\\u009b\"",
            "absent",
            "\"absent\"",
            "C:\\new",
            "absent",
            "\"error: none\"",
            "true",
            "false",
            "absent");
    try (Store store = Store.open(pool)) {
      assertThat(store.sortedMap("s", Codec.string(), Codec.string()))
          .isEqualTo(Map.of("", "C:\\new", "ada", "Ada \"L\"\n\u001b\u009b"));
    }
  }

  @Test
  void aTupleOrARecordTakesAWordForEachComponent() {
    String[] codecs = {"--keys=tuple(string,int)", "--values=record(name:string,height:double)"};
    assertThat(shell("m", "put a 1 \"Ada L\" 1.65\nput a 1 \\N NaN\nget a 1", codecs).succeeded())
        .containsExactly("absent", "\"Ada L\" 1.65", "\\N NaN");

    Map<String, String> errors =
        Map.of(
            "",
            "the line is blank",
            "get a",
            "give get key.0 key.1",
            "insert a 2",
            "key.0 key.1 value.name value.height",
            "get a 3000000000",
            "the key.1 '3000000000' is not an int",
            "put a 1 b tall",
            "the value.height 'tall' is not a double",
            "get \"a 1",
            "not a string in quotes",
            "get \"a\"b 1",
            "not a string in quotes",
            "get \"\\q\" 1",
            "not a string in quotes",
            "get \"\\ud800\" 1",
            "is not a string",
            "put %s 1 b 2".formatted("a".repeat(5000)),
            "at most 4096 bytes");
    List<String> lines = List.copyOf(errors.keySet());
    assertThat(shell("m", text(lines)).succeeded())
        .zipSatisfy(
            lines,
            (answer, line) -> assertThat(answer).startsWith("error").contains(errors.get(line)));
    assertThat(dump("m")).containsExactly("a,1,\\N,NaN");
  }

  @Test
  void aValueThatCannotBeShownIsNotReplaced() {
    shell("m", "put 6b ff", "--hex").succeeded();
    assertThat(shell("m", "put k new").succeeded().getFirst()).contains("error: ", "--hex");
    assertThat(shell("m", "get 6b", "--hex").succeeded()).containsExactly("ff");
  }
}
