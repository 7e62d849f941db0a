package io.perdure.lists.core;

import io.perdure.PerdureException;
import io.perdure.lists.Algorithm;
import io.perdure.runtime.format.CatalogEntry;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The kinds of structure that the catalog records. The codes are part of the format. */
public enum Type {
  PD(1, Algorithm.PD),
  PD_S(2, Algorithm.PD_S),
  LD(3, Algorithm.LD),
  LD_S(4, Algorithm.LD_S),
  LP(5, Algorithm.LP),
  LF(6, Algorithm.LF),
  LF_V2(7, Algorithm.LF_V2),
  SOFT(8, Algorithm.SOFT),
  SOFT_SLE(9, Algorithm.SOFT_SLE),
  HASH(16, null),
  ORDERED(17, null),
  BYTES(18, null);

  private static final List<Type> ALL = List.of(values());

  private final int code;
  private final @Nullable Algorithm algorithm;

  Type(int code, @Nullable Algorithm algorithm) {
    this.code = code;
    this.algorithm = algorithm;
  }

  public static Type of(Algorithm algorithm) {
    return valueOf(algorithm.name());
  }

  /** Throws for a type that only a later version knows: recovery would free its nodes. */
  public static Type of(CatalogEntry entry) {
    for (Type type : ALL) {
      if (type.code == entry.type()) {
        return type;
      }
    }
    throw new PerdureException(
        "'%s' is a structure of type %d, which this Perdure does not know: upgrade Perdure"
            .formatted(entry.name(), entry.type()));
  }

  public int code() {
    return code;
  }

  /** The algorithm of a list; null for a map. */
  public @Nullable Algorithm algorithm() {
    return algorithm;
  }

  /** Whether the links say what is a member after a crash; if not, the nodes themselves do. */
  public boolean persistsLinks() {
    return code <= LP.code;
  }

  /** Whether a link that has no flag may have a stamp. */
  public boolean hasVersions() {
    return this == PD_S || this == LD_S || this == LP;
  }

  /** The name on the command line: an algorithm's, or hash, ordered or bytes. */
  public String label() {
    return algorithm != null ? algorithm.toString() : name().toLowerCase(Locale.ROOT);
  }

  /** The type in words, with its article. */
  public String describe() {
    return switch (this) {
      case HASH -> "a hash map";
      case ORDERED -> "an ordered map";
      case BYTES -> "a byte map";
      default -> "a list (" + algorithm + ")";
    };
  }
}
