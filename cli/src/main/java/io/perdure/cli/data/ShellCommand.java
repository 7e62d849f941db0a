package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.terminal.Progress;
import io.perdure.terminal.Text;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

/** {@code perdure shell}. */
@Command(
    name = "shell",
    description = {
      "Run operations from standard input, one a line.",
      "Each line gets one line in answer, as soon as that is durable. It makes POOL and NAME if"
          + " they are not there.",
      "",
      "  insert K [V]   true, or false if K is present; V is 0 if left out",
      "  remove K       true, or false if K is absent",
      "  contains K     true or false",
      "  get K          the value, or absent",
      "  put K V        the value before, or absent; for maps only",
      "",
      "In a byte map or a sorted map, K and V are a word for each column, and V is needed. Put text"
          + " with spaces in double quotes, which make it a string of JSON.",
      "",
      "A line that fails is answered with `error: ...`, and the shell goes on.",
      ""
    },
    footer = {
      "",
      "Examples:",
      "  perdure shell orders.pool orders",
      "  echo 'put ada \"Ada Lovelace\"' | perdure shell app.pool names --structure sorted",
      "  echo 'insert 7 42' | perdure shell ids.pool ids --algorithm PD --search PL"
    })
final class ShellCommand extends WritingCommand {
  private static final String OPERATIONS = "insert K [V], remove K, contains K, get K or put K V";
  static final String ABSENT = "absent";
  private static final Pattern SPACES = Pattern.compile("\\h+");

  @Override
  void work() {
    withStructure(this::converse);
  }

  private void converse(Entries entries) {
    switch (entries) {
      case Longs longs ->
          converse(
              new InputStreamReader(System.in, StandardCharsets.UTF_8),
              line -> answer(List.of(SPACES.split(Cells.strip(line), 4)), longs));
      case Entries.Bytes bytes ->
          converse(
              Decoding.exactReaderOf(System.in, StandardCharsets.UTF_8),
              new TextOperations(bytes)::answer);
    }
  }

  private void converse(Reader in, UnaryOperator<String> answers) {
    boolean prompts = Progress.isTerminal(0) && Progress.isTerminal(2);
    Lines lines = new Lines(in);
    if (prompts) {
      note(OPERATIONS + "; Ctrl-D ends");
    }
    while (true) {
      if (prompts) {
        err().print(name + "> ");
        err().flush();
      }
      String answer = answerNext(lines, answers);
      if (answer == null) {
        break;
      }
      out().println(answer);
      out().flush();
    }
    if (prompts) {
      err().println();
    }
  }

  /** Null at the end of the input. */
  private static @Nullable String answerNext(Lines lines, UnaryOperator<String> answers) {
    try {
      String line = lines.next();
      return line == null ? null : answers.apply(line);
    } catch (BadText | PerdureException e) {
      return "error: " + Text.printable(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      throw new PerdureException("cannot read standard input: " + e.getMessage(), e);
    }
  }

  private static String answer(List<String> words, Longs longs) {
    return switch (words.getFirst().toLowerCase(Locale.ROOT)) {
      case "insert" -> {
        long key = key(words, words.size() == 2 || words.size() == 3, "insert K [V]");
        yield String.valueOf(longs.insert(key, words.size() == 3 ? value(words) : 0));
      }
      case "remove" -> String.valueOf(longs.remove(key(words, words.size() == 2, "remove K")));
      case "contains" ->
          String.valueOf(longs.contains(key(words, words.size() == 2, "contains K")));
      case "get" -> {
        long key = key(words, words.size() == 2, "get K");
        yield longs.contains(key) ? String.valueOf(longs.get(key)) : ABSENT;
      }
      case "put" -> {
        if (!(longs instanceof Longs.OfMap target)) {
          throw new BadText("put is for maps, and this is a list: remove the key, then insert it");
        }
        long key = key(words, words.size() == 3, "put K V");
        yield Objects.toString(target.map().asMap().put(key, value(words)), ABSENT);
      }
      default -> throw noOperation(words.getFirst());
    };
  }

  /** The error for a line that begins with this word, which is empty if the line is blank. */
  static BadText noOperation(String word) {
    String cause =
        word.isEmpty() ? "the line is blank" : Text.excerpt(word) + " is not an operation";
    return new BadText(cause + ": give " + OPERATIONS);
  }

  private static long key(List<String> words, boolean fits, String form) {
    if (!fits) {
      throw new BadText("wrong number of arguments: give " + form);
    }
    return Numbers.parse(words.get(1), "key");
  }

  private static long value(List<String> words) {
    return Numbers.parse(words.get(2), "value");
  }
}
