package io.perdure.engine.nodes;

/**
 * The bits of a link. Zero is a durable link to the tail, which is no node: so every {@code long}
 * can be a key, and a zeroed line is the head of an empty list.
 *
 * <pre>
 *    63  62 61        44 43                 5   4      3       2      1      0
 *   +------+------------+--------------------+-----+-------+-------+------+-------+
 *   |spare | stamp      | offset of target   |spare| iflag | dflag | mark | dirty |
 *   +------+------------+--------------------+-----+-------+-------+------+-------+
 * </pre>
 *
 * The paper's persistence bit is {@code dirty}, inverted.
 */
public final class Link {
  public static final long TAIL = 0;

  /** The link may not have reached the medium. */
  public static final long DIRTY = 1;

  /** The node that holds the link is deleted, and the link is frozen. */
  public static final long MARK = 2;

  /** The target is about to be deleted. */
  public static final long DFLAG = 4;

  /** The link is dirty because of an insert. */
  public static final long IFLAG = 8;

  public static final long FLAGS = DIRTY | MARK | DFLAG | IFLAG;

  /** The flags, and the spare bit that only damage sets. */
  public static final long BELOW_TARGET = 31;

  public static final int STAMP_SHIFT = 44;
  public static final int STAMP_BITS = 18;

  /** A version in the single-word lists; half of a tag in the double-word ones. */
  public static final long STAMP = ((1L << STAMP_BITS) - 1) << STAMP_SHIFT;

  private static final long TARGET = (1L << STAMP_SHIFT) - 32;

  private Link() {}

  public static long target(long link) {
    return link & TARGET;
  }

  public static boolean isDirty(long link) {
    return (link & DIRTY) != 0;
  }

  public static boolean isMarked(long link) {
    return (link & MARK) != 0;
  }

  public static boolean isDflagged(long link) {
    return (link & DFLAG) != 0;
  }

  public static boolean isIflagged(long link) {
    return (link & IFLAG) != 0;
  }
}
