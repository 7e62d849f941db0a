package io.perdure.cli.data;

import io.perdure.PerdureException;

/** A line cannot be read exactly. The message has the cause and the remedy, but not the place. */
final class BadText extends RuntimeException {
  private static final long serialVersionUID = 1L;

  BadText(String message) {
    super(message);
  }

  /** The error with which {@code load} refuses a file, for a fault at this place in it. */
  PerdureException at(String place) {
    return new PerdureException(place + ": " + getMessage() + " (nothing was inserted)", this);
  }
}
