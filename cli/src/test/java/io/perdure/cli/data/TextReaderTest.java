package io.perdure.cli.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.perdure.PerdureException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextReaderTest {
  private static final String RECORD = "record(user:string,age:int)";

  static Stream<Arguments> files() {
    return Stream.of(
        arguments("string", "a,b\r\nc,d", "", "[[a, b], [c, d]]"),
        arguments("string", "a,b\rc,\r\r ,\r\u001a", "--trim", "[[a, b], [c, ], [, ]]"),
        arguments("string", "\n,,\na,b,,\n \n\"\",", "", "[[a, b], [, ]]"),
        arguments("string", "Doe, J;x\nRoe;y", "", "[[Doe, J, x], [Roe, y]]"),
        arguments("string", "a;1,5\nb;2,5", "--separator=semicolon", "[[a, 1,5], [b, 2,5]]"),
        arguments("string", "a\t\"x,y\"\n5\" disk\tz", "", "[[a, x,y], [5\" disk, z]]"),
        arguments("string", "\ufeffsep=|\r\na,b|c", "", "[[a,b, c]]"),
        arguments("string", "a, \"b \"\"c\"\"\r\nd\" \n", "", "[[a, b \"c\"\r\nd]]"),
        arguments("string", "\"\0a\0b\0c\0d\0e\0\",f\n", "", "[[\0a\0b\0c\0d\0e\0, f]]"),
        arguments("string", " a ,\" b \"", "--trim", "[[a,  b ]]"),
        arguments("string", "Users,\n\n# made, today\nKey,Value\na,b", "", "[[a, b]]"),
        arguments("string", "\"value\";\"key\"\n\"b\";\"a\"", "", "[[a, b]]"),
        arguments("string", "Users\nname,mail\na,b", "--header", "[[a, b]]"),
        arguments("string", "key,value\na,b", "--no-header", "[[key, value], [a, b]]"),
        arguments("string", "5\" disks, all\na;b", "--skip=1", "[[a, b]]"),
        arguments("string", "Users\nid;mail;name\n1;m;n", "--columns=name,mail", "[[n, m]]"),
        arguments("string", "1,m,n\n2,o,", "--columns=3,1", "[[n, 1], [, 2]]"),
        arguments("long", "Word,Count (2024)\nvalue, +5 \nb,=\"7\"", "", "[[value, 5], [b, 7]]"),
        arguments("long", "value,5", "", "[[value, 5]]"),
        arguments("double", "a,nan\nb,1e3\nc,-inf", "", "[[a, NaN], [b, 1000.0], [c, -Infinity]]"),
        arguments(
            "uuid",
            "a,FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF",
            "",
            "[[a, ffffffff-ffff-ffff-ffff-ffffffffffff]]"),
        arguments(RECORD, "token,age,user\nt,36,ada", "", "[[t, ada, 36]]"),
        arguments(RECORD, "a,b,c,d\n36,-,t,ada", "--columns=c,d,a", "[[t, ada, 36]]"));
  }

  @ParameterizedTest
  @MethodSource("files")
  void readsWhatPeopleSave(String values, String text, String option, String rows)
      throws IOException {
    assertThat(read(values, text.getBytes(UTF_8), option).rows()).hasToString(rows);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsUnicodeWithAndWithoutAMark(String name) throws IOException {
    List<String> row = List.of("\u952e\ud800\udc00", "\ufeffcaf\u00e9\ufffd");
    for (String mark : List.of("", "\ufeff")) {
      byte[] file = (mark + String.join("\t", row) + "\r\n").getBytes(Charset.forName(name));
      assertThat(read("string", file, "").rows()).containsExactly(row);
    }
  }

  @Test
  void aCodePageIsNeverGuessed() throws IOException {
    byte[] file = "a,\"b\nc\"\ncaf\u00e9,d".getBytes(ISO_8859_1);
    assertThatThrownBy(() -> read("string", file, ""))
        .hasMessageContainingAll("line 3: the key", "--encoding");
    assertThat(read("string", file, "--encoding=windows-1252").rows().getLast())
        .containsExactly("caf\u00e9", "d");
    assertThat(read("int", "Cl\u00e9;Ann\u00e9e\na;1".getBytes(ISO_8859_1), "").rows()).hasSize(1);
  }

  @Test
  void saysWhatItSkippedAndWhatItKept() throws IOException {
    assertThat(read("string", "name,mail\n\na, b\n".getBytes(UTF_8), "").notes())
        .containsExactly(
            "read line 1, 'name,mail', as a row; --header would skip it",
            "skipped 1 blank line",
            "kept the spaces around 1 cell, first on line 3; --trim would take them off");
    assertThat(read("string", "Users\nvalue,key\n7,Total".getBytes(UTF_8), "").notes())
        .containsExactly(
            "skipped line 1, a heading: 'Users'",
            "skipped line 2, a heading: 'value,key'",
            "took the columns in the order that the header says",
            "the last row looks like a total, and was read like the others");
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        arguments("string", "a,b\nc", "", 2, "has 1 cell, and a row is key, value"),
        arguments("string", "a,\"b\r\n\"\r\nc,d,e", "", 3, "has 3 cells"),
        arguments("string", "a,b\nc;d", "", 2, "--separator"),
        arguments("string", "a;1,5\nb;2,5", "", 1, "a comma or by a semicolon"),
        arguments("string", "a,b\nc,\"d\ne,f", "", 2, "a quote that does not end"),
        arguments("string", "a,\"b\" c", "", 1, "after its closing quote"),
        arguments("string", "a,b\nc\0,d", "", 2, "not text"),
        arguments("string", "id,name\n1,ada", "", 1, "--header or --no-header"),
        arguments("string", "\nUsers\na,b", "", 2, "give --skip 2"),
        arguments("string", "a,b\n" + "k".repeat(4097) + ",c", "", 2, "at most 4096 bytes"),
        arguments("string", "a,b,c\nd,e,f", "--columns=a,x", 1, "no header names the column 'x'"),
        arguments("string", "a,b,c", "--columns=1,4", 1, "no column 4"),
        arguments("string", "a,b,c\nd,e,f,g", "--columns=1,2", 2, "has 4 cells"),
        arguments("long", "a,12x\nb,1", "", 1, "the value '12x' is not a whole number"),
        arguments("long", "a,N/A\nb,1", "", 1, "the value 'N/A'"),
        arguments("long", "a,1\nb,", "", 2, "the value '' is not a long"),
        arguments("long", "a,1\nb,1.5E+12", "", 2, "scientific notation"),
        arguments("double", "a;1\nb;1,5", "", 2, "decimal point"),
        arguments("instant", "a,01/02/2024", "", 1, "with its zone"),
        arguments("enum(RED)", "a,REDD\nb,RED", "", 1, "not a constant"),
        arguments("uuid", "a," + "9".repeat(500), "", 1, "9...' is not a uuid"),
        arguments(RECORD, "t,ada,3000000000", "", 1, "the value.age '3000000000' is not an int"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void refusesWhatItCannotReadExactly(
      String values, String text, String option, int line, String cause) {
    assertThatThrownBy(() -> read(values, text.getBytes(UTF_8), option))
        .isInstanceOf(PerdureException.class)
        .hasMessageStartingWith("file, line " + line + ": ")
        .hasMessageContaining(cause);
  }

  private static TextReading read(String values, byte[] file, String option) throws IOException {
    ReadOptions options = option.isEmpty() ? new ReadOptions() : TextReading.options(option);
    return TextReading.of(file, TextReading.layout("string", values), options);
  }
}
