package io.perdure.cli.data;

/** A line cannot be read exactly. The message has the cause and the remedy, but not the place. */
final class BadText extends RuntimeException {
  private static final long serialVersionUID = 1L;

  BadText(String message) {
    super(message);
  }
}
