package io.perdure.cli.data;

import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import io.perdure.terminal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The words in which the shell takes and gives text. A word stands for itself, unless it is in
 * double quotes, where it is a string of JSON. So any text fits on one line.
 */
final class Words {
  private static final Pattern WORD =
      Pattern.compile("(?s)\\G(\"(?:[^\"\\\\]++|\\\\[^'])*+\"|[^\" \t][^ \t]*+)(?:[ \t]++|\\z)");

  /** What needs no quotes, and cannot be taken for one of the shell's other answers. */
  private static final Pattern BARE = Pattern.compile("(?!absent$|error:)[^\"\\p{Z}\\p{Cc}]++");

  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

  private Words() {}

  /** Cuts a line that begins with a word. */
  static List<String> split(String line) {
    List<String> words = new ArrayList<>();
    Matcher word = WORD.matcher(line);
    int end = 0;
    while (word.find()) {
      words.add(word.group(1).startsWith("\"") ? unquote(word.group(1)) : word.group(1));
      end = word.end();
    }
    if (end < line.length()) {
      throw badQuotes(line.substring(end));
    }
    return words;
  }

  static String join(List<String> texts) {
    return texts.stream()
        .map(text -> BARE.matcher(text).matches() ? text : quote(text))
        .collect(Collectors.joining(" "));
  }

  /** JSON leaves some control characters as they are, and those could drive a terminal. */
  private static String quote(String text) {
    return CONTROL
        .matcher(new JsonPrimitive(text).toString())
        .replaceAll(control -> "\\\\u%04x".formatted((int) control.group().charAt(0)));
  }

  private static String unquote(String word) {
    try {
      return JsonParser.parseString(word).getAsString();
    } catch (JsonParseException e) {
      throw badQuotes(word);
    }
  }

  private static BadText badQuotes(String text) {
    return new BadText(
        Text.excerpt(Decoding.mended(text))
            + " is not a string in quotes: end it with a quote, and write \\\" for a quote and \\\\"
            + " for a backslash inside it");
  }
}
