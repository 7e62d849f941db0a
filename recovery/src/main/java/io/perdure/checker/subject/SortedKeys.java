package io.perdure.checker.subject;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Violation;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The keys of a sorted map, whose bytes have the order of the longs that they stand for. Even the
 * smallest case has the empty key, keys that are prefixes of others, keys with equal heads, two
 * whose tags are equal, and fences that take two lines.
 */
final class SortedKeys implements ByteKeys {
  private static final String LONG = "m".repeat(44);

  /** Keys 1 to 6. The ending of the last gives it the tag of the one before. */
  private static final List<String> POSITIVE =
      List.of("k", "k\0", "k\0\0\0\0\0\0\0\0z", LONG, LONG + "a", LONG + "bek5");

  /** The other keys come in families, which share a prefix of one of these lengths. */
  private static final List<Integer> PREFIXES = List.of(6, 1, 12, 3, 20, 9, 2);

  private static final int FAMILY = 8;

  /**
   * The last two keys of this family share so much that their fence is longer than a small chunk.
   */
  private static final int LONGEST_FAMILY = 2;

  private static final Map<String, Long> KEYS =
      Keys.of(0, Keys.MOST)
          .mapToObj(Keys::key)
          .collect(Collectors.toMap(SortedKeys::text, key -> key));

  @Override
  public byte[] bytes(long key) {
    return text(key).getBytes(ISO_8859_1);
  }

  @Override
  public long key(byte[] bytes) {
    Long key = KEYS.get(new String(bytes, ISO_8859_1));
    if (key == null) {
      throw new Violation(
          Oracle.LINEARIZABILITY,
          "key " + Arrays.toString(bytes) + " turns up, which nobody inserted");
    }
    return key;
  }

  private static String text(long key) {
    if (key == Long.MIN_VALUE || key == Long.MAX_VALUE) {
      return key < 0 ? "" : "\377".repeat(9);
    }
    if (key > 0) {
      return POSITIVE.get((int) key - 1);
    }
    int family = (int) -key / FAMILY;
    int member = FAMILY - 1 - (int) -key % FAMILY;
    // Families are related in turn, so that the keys of a whole branch may share some bytes.
    String prefix =
        "a"
            + Character.toString('c' - family / 3)
            + Character.toString('j' - family).repeat(PREFIXES.get(family));
    if (family == LONGEST_FAMILY && member >= FAMILY - 2) {
      prefix += "\377".repeat(224);
    }
    return member == 0 ? prefix : prefix + Character.toString(36 * member);
  }
}
