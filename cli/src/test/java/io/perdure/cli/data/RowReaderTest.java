package io.perdure.cli.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.perdure.PerdureException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RowReaderTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "1,2\n-3,4\n",
        "1,2\r\n-3,4",
        "1,2\r-3,4\r",
        "\n \n1,2\n\n,,\n-3,4\n\n\u001a",
        " 1 , 2 \n\t-3,\t4\t",
        "\u00a01\u202f,\u200b2\n\u22123,+04",
        "\"1\",\"2\"\n \" -3 \" ,'4'",
        "\u201c1\u201d,'2\n=\"-3\",\"=\"\"4\"\"\"",
        "1.0,2.0\n-3.0,4.0",
        "1;2\n-3;4",
        "Orders,Totals\nkey,value\n1,2\n-3,4",
        "orders 2024\nTable 1\n1,2\n-3,4",
        "Export of \"a,b\"\ncol1,col2\n1,2\n-3,4",
        "1\t2\t\n-3\t4",
        "1,2,,\n-3,4,\"\",",
        "\ufeff1,2\n\ufeff-3,4",
        "sep=;\r\n1;2\r\n-3;4",
        "\ufeff\"sep=|\"\nkey|value\n1|2\n-3|4",
        "sep=\t\n1\t2\n-3\t4",
        "key,value\n1,2\n-3,4",
        "col1,col2\n1,2\n-3,4",
        "Orders 2024,,\n\n\"id\",\"amount, in cents\"\n1,2\n-3,4",
        "Orders, by month\nid;amount\n1;2\n-3;4",
        "\"Order\nnumber\",\"Amount\n(cents)\"\n1,2\n-3,4",
        "# 2 rows, 2024\n# key,value\n1,2\n-3,4",
        "Value,Key\n2,1\n4,-3"
      })
  void readsWhatPeopleSave(String text) throws IOException {
    assertThat(Reading.of(text).rows()).containsExactly("1,2", "-3,4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsUnicodeWithAndWithoutAMark(String name) throws IOException {
    Charset charset = Charset.forName(name);
    for (String start : new String[] {"", "\ufeff", "\u952e,\u503c\r\n", "\ufeff\u952e\u952e\n"}) {
      assertThat(Reading.of((start + "1,2\r\n3,4").getBytes(charset)).rows())
          .containsExactly("1,2", "3,4");
    }
    assertThat(Reading.of("7".getBytes(charset)).rows()).containsExactly("7,0");
  }

  @Test
  void aHeadingMayBeInALegacyCodePage() throws IOException {
    byte[] bytes =
        "\u00c7\u00e0\u00ea\u00e0\u00e7 2024\nCl\u00e9;Prix\n1;2"
            .getBytes(Charset.forName("ISO-8859-1"));
    assertThat(Reading.of(bytes).rows()).containsExactly("1,2");
  }

  @Test
  void readsTheEndsOfTheRangeAndLoneKeys() throws IOException {
    String ends = Long.MIN_VALUE + "," + Long.MAX_VALUE;
    Reading reading = Reading.of(ends + "\n5\n6,\n");
    assertThat(reading.rows()).containsExactly(ends, "5,0", "6,0");
    assertThat(reading.notes())
        .containsExactly("gave the value 0 to 2 rows with a key alone, on lines 2, 3");
  }

  @Test
  void saysWhereValuesAreEmptyUnlessTheFileHasOnlyKeys() throws IOException {
    assertThat(Reading.of("1,2\n3,\"\"").notes())
        .containsExactly("gave the value 0 to 1 row with a key alone, on line 2");
    assertThat(Reading.of("1;\n".repeat(7)).notes())
        .containsExactly(
            "gave the value 0 to 7 rows with a key alone, on lines 1, 2, 3, 4, 5 and 2 more");
    assertThat(Reading.of("1\n2").notes()).isEmpty();
  }

  @Test
  void saysWhatItSkipped() throws IOException {
    assertThat(Reading.of("Orders\n\nkey,value\n1,2\n\n").notes())
        .containsExactly(
            "skipped line 1, a heading: 'Orders'",
            "skipped line 3, a heading: 'key,value'",
            "skipped 2 blank lines");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\ufeff", "\r\n\r\n", "key,value\n"})
  void anEmptyTableHasNoRows(String text) throws IOException {
    assertThat(Reading.of(text).rows()).isEmpty();
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        arguments("1,2\n1.5E+12,3", 2, "key '1.5E+12' is in scientific notation"),
        arguments("1,2\r\n\r\n3,9223372036854775808", 3, "value '9223372036854775808' is out of"),
        arguments("1;2\n1,5;3", 2, "'1,5' has a decimal mark"),
        arguments("1\t2,5", 1, "'2,5' has a decimal mark"),
        arguments("key;value\n1,5", 2, "'1,5' has a decimal mark"),
        arguments("sep=;\n1,5", 2, "'1,5' has a decimal mark"),
        arguments("\"1,5\"", 1, "'1,5' has a decimal mark"),
        arguments("1.000", 1, "decimal mark"),
        arguments("9007199254740992.0", 1, "may have lost digits"),
        arguments("1 234", 1, "break between its digits"),
        arguments("key\n1,5", 2, "the header names one"),
        arguments("999\n1,234", 2, "could be one number"),
        arguments("1,000\n1,001", 1, "could be one number"),
        arguments("1,2\n3,4,5", 2, "has 3 cells"),
        arguments("1,,2", 1, "has 3 cells"),
        arguments("1,2\n,4", 2, "the key is empty"),
        arguments("\t5", 1, "the key is empty"),
        arguments("1,2\n3;4", 2, "'3;4' is not a whole number"),
        arguments("1,2\n\"3,4\n5,6", 2, "not a whole number"),
        arguments("1,2\nTotal,2", 2, "'Total' is not a whole number"),
        arguments(",key\n0,17", 2, "row numbers"),
        arguments("key,value\nfoo,bar\n1,2", 2, "'foo' is not a whole number"),
        arguments("key\nfoo\n1", 2, "'foo' is not a whole number"),
        arguments("a\0b\n1", 1, "not text"),
        arguments("text\n".repeat(30) + "1", 21, "'text' is not a whole number"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void refusesWhatItCannotReadExactly(String text, int line, String cause) {
    assertThatThrownBy(() -> Reading.of(text))
        .isInstanceOf(PerdureException.class)
        .hasMessageStartingWith("file, line " + line + ": ")
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5E+12",
        "12x,5",
        "12 apples",
        "about 7",
        "abc,5",
        "abc,1.5",
        "O123",
        "$5",
        "(5)",
        "0x1F",
        "#N/A",
        "#VALUE!",
        "NaN",
        "null",
        "99999999999999999999",
        "\"1,2",
        "1,two"
      })
  void aSpoiltFirstRowIsNotAHeading(String row) {
    assertThatThrownBy(() -> Reading.of(row + "\n1,2\n")).hasMessageStartingWith("file, line 1: ");
  }

  @Test
  void commasThatCannotAllGroupDigitsAreSeparators() throws IOException {
    assertThat(Reading.of("1,100\n2,200").rows()).containsExactly("1,100", "2,200");
    assertThat(Reading.of("1\n2,200\n3,30").rows()).containsExactly("1,0", "2,200", "3,30");
    assertThat(Reading.of("key,value\n1\n2,000").rows()).containsExactly("1,0", "2,0");
  }

  @ParameterizedTest
  @CsvSource({
    "504b03041400, workbook",
    "d0cf11e0a1b1, Excel",
    "1f8b0800, zcat",
    "5045524455524500, POOL NAME FILE",
    "6170706c650a70656172, no row of whole numbers",
    "fffe31000a0032, line 2",
    "310aa032, save the text as UTF-8"
  })
  void namesWhatIsNotRowsOfText(String hex, String cause) {
    assertThatThrownBy(() -> Reading.of(HexFormat.of().parseHex(hex)))
        .isInstanceOf(PerdureException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void anEndlessLineIsRefused() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return '1';
          }

          @Override
          public int read(byte[] bytes, int offset, int length) {
            System.arraycopy("1".repeat(length).getBytes(UTF_8), 0, bytes, offset, length);
            return length;
          }
        };
    assertThatThrownBy(() -> Reading.of(endless))
        .hasMessageStartingWith("file, line 1: the line has over 65536 characters");
  }
}
