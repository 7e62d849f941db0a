package io.perdure;

/** The pool holds something that no update and no crash can leave. Salvage copies out the rest. */
public final class DamagedPoolException extends PerdureException {
  private static final long serialVersionUID = 1L;

  /** What is wrong, and where. */
  private final String finding;

  /** Makes an exception from a clause that says what is wrong and where. */
  public DamagedPoolException(String finding) {
    super(
        "the pool is damaged: "
            + finding
            + "; restore a backup, or copy what is readable to a new pool with `perdure salvage`");
    this.finding = finding;
  }

  /** {@return what is wrong and where, without the remedy} */
  public String finding() {
    return finding;
  }
}
