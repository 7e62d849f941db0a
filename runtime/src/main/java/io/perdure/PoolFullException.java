package io.perdure;

/**
 * An update found no room and changed nothing. The store stays usable: removes work, and inserts
 * work again after them.
 */
public final class PoolFullException extends PerdureException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with a message of one line. */
  public PoolFullException(String message) {
    super(message);
  }
}
