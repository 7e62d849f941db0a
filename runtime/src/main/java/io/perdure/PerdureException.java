package io.perdure;

import org.jspecify.annotations.Nullable;

/**
 * A pool could not be made, opened, read or written. The message names the cause and the remedy.
 */
public class PerdureException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with a message of one line. */
  public PerdureException(String message) {
    super(message);
  }

  /** Makes an exception with a message of one line and its cause. */
  public PerdureException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
