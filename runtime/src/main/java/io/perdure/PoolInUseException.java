package io.perdure;

/** Another store, in this process or another, has the pool open. */
public final class PoolInUseException extends PerdureException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with a message of one line. */
  public PoolInUseException(String message) {
    super(message);
  }
}
