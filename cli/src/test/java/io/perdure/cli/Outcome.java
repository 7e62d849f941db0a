package io.perdure.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;

/** What a command did, run in this process. */
public record Outcome(int status, String out, String err) {
  /** Runs a command with no input. An argument may be a path. */
  public static Outcome run(Object... args) {
    return feed("", args);
  }

  public static Outcome feed(String input, Object... args) {
    return feed(new ByteArrayInputStream(input.getBytes(UTF_8)), args);
  }

  public static Outcome feed(InputStream input, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    InputStream original = System.in;
    System.setIn(input);
    try {
      int status =
          Main.commandLine()
              .setOut(new PrintWriter(out))
              .setErr(new PrintWriter(err))
              .execute(Stream.of(args).map(Object::toString).toArray(String[]::new));
      return new Outcome(status, out.toString(), err.toString());
    } finally {
      System.setIn(original);
    }
  }

  /** Asserts success, and returns the lines of the result. */
  public List<String> succeeded() {
    assertThat(status).as(err).isZero();
    return out.lines().toList();
  }

  /** Asserts a failure with no result, and an error of one line that has all these parts. */
  public void failed(String... parts) {
    ended(1, parts);
  }

  /** As {@link #failed}, for wrong usage. */
  public void misused(String... parts) {
    ended(2, parts);
  }

  private void ended(int expected, String... parts) {
    assertThat(err).startsWith("perdure: ").hasLineCount(1).contains(parts);
    assertThat(err).doesNotContain("Exception");
    assertThat(out).isEmpty();
    assertThat(status).isEqualTo(expected);
  }
}
