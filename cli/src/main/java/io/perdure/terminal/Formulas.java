package io.perdure.terminal;

import java.util.regex.Pattern;

/** Keeps a spreadsheet from running text as a formula, with an apostrophe before it. */
public final class Formulas {
  /**
   * Some spreadsheets trim a cell first, and some take the full-width signs too. Text that has its
   * own apostrophes before a sign gets one more, so that the escape can be undone.
   */
  private static final Pattern START =
      Pattern.compile("(?s)'*+ *+[-=+@\t\r\n\uff0d\uff1d\uff0b\uff20].");

  private Formulas() {}

  public static String escape(String text) {
    return START.matcher(text).lookingAt() ? "'" + text : text;
  }

  /** Undoes {@link #escape}. */
  public static String unescape(String text) {
    return text.startsWith("'") && START.matcher(text).lookingAt() ? text.substring(1) : text;
  }
}
