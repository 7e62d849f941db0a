package io.perdure.cli.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.perdure.PerdureException;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.TypeConversionException;

class ColumnsTest {
  static Stream<Arguments> files() {
    return Stream.of(
        arguments("4,3", "Ada,London,2,1\nBo,Paris,4,-3"),
        arguments("2,3", "\u001b[1mAda,1,2\nBo,-3,4"),
        arguments("2,3", ",key,value\n0,1,2\n1,-3,4"),
        arguments("1,2", "value,key\n1,2\n-3,4"),
        arguments("ID, cents", "Orders,Totals\nname;Cents;id;2024\nA, B;2;1;1,5\nC;4;-3"),
        arguments("order id,3", "name, order id, n\n\nAda, 1, 2\nBo, -3, 4"),
        arguments("account,3", "Account,Savings\n\nday,account,cents\n7,1,2\n8,-3,4"),
        arguments("2,3", "name,a,b\nx;y,1,2,\n5\" disk,-3,4,"),
        arguments("2,3", "\"Lee, \"\"Al\"\"\",1,2\n\"one\n7,8,9\n\n\"\"four\"\"\",-3,4"),
        arguments("id,cents due", "note\tid\t\"cents\ndue\"\r\n\"a\r\nb\"\t1\t2\r\n\t-3\t4"));
  }

  @ParameterizedTest
  @MethodSource("files")
  void picksTheKeyAndTheValue(String columns, String text) throws IOException {
    assertThat(Reading.of(text, columns).rows()).containsExactly("1,2", "-3,4");
  }

  @Test
  void onlyAChosenValueCanBeMissing() throws IOException {
    String text = "\"a\nb\",1,2\nc,3,\nd,5";
    assertThat(Reading.of(text, "2"))
        .satisfies(keys -> assertThat(keys.rows()).containsExactly("1,0", "3,0", "5,0"))
        .satisfies(keys -> assertThat(keys.notes()).isEmpty());
    assertThat(Reading.of(text, "2,3").notes())
        .containsExactly("gave the value 0 to 2 rows with a key alone, on lines 3, 4");
  }

  @Test
  void warnsOfALastRowThatLooksLikeATotal() throws IOException {
    assertThat(Reading.of("a,1,2\nb,3,4\nTotal,4,6", "2,3").notes())
        .containsExactly("the last row looks like a total, and was read like the others");
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        arguments("1,4", "1,2,3", "line 1: there is no column 4"),
        arguments("id,cost", "id,cents\n1,2", "line 2: no header names the column 'cost'"),
        arguments("id", "a,b", "no header names the column 'id' (the last heading is 'a, b')"),
        arguments("id", "1,2\nid,n\n3,4", "line 1: no header names"),
        arguments("id", "id,n,ID\n1,2,3", "line 1: columns 1 and 3 are both named 'id'"),
        arguments("2,3", "a,1,2\nb,7,3,4", "line 2: 'b,7,3,4' has 4 cells"),
        arguments("2,3", "n,k,v\nb,7,3,4", "line 2: 'b,7,3,4' has 4 cells"),
        arguments("1,3", "k,n,v,note\n1,1,200,5,\n2,3,6,", "line 3: the first row has 5 cells"),
        arguments("2,3", "Ada,,2\nBo,3,4", "line 1: the key is empty"),
        arguments("2,3", "Ada,1x,y\nBo,3,4", "line 1: the key '1x'"),
        arguments("3,4", "x,a;b,1,2\ny,c,3,4", "--separator"),
        arguments("1,2", "1,2,a\n3,4,\"b\n5,6,c", "line 2: a cell begins with a quote"),
        arguments("1,2", "1,2,\"a\n3,4,\"b\",c", "line 1: a cell begins with a quote"),
        arguments("1,2", "1,2,\"a" + "\n".repeat(70_000) + "\"", "line 1: a cell begins with"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("refusals")
  void refusesWhatItCannotReadExactly(String columns, String text, String cause) {
    assertThatThrownBy(() -> Reading.of(text, columns))
        .isInstanceOf(PerdureException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0", "1,", "-1,2"})
  void refusesAnOptionThatNamesNoColumns(String columns) {
    assertThatThrownBy(() -> new Columns(columns)).isInstanceOf(TypeConversionException.class);
  }
}
