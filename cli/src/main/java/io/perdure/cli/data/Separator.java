package io.perdure.cli.data;

import java.util.Locale;

/** The values of {@code --separator}. */
enum Separator {
  COMMA(','),
  SEMICOLON(';'),
  TAB('\t');

  final char symbol;

  Separator(char symbol) {
    this.symbol = symbol;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
