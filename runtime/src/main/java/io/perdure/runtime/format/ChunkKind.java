package io.perdure.runtime.format;

/** What a chunk's descriptor says it is laid out for. The ordinals are part of the format. */
public enum ChunkKind {
  /** Never used: it may hold anything, such as an earlier pool's nodes. */
  UNUSED,
  /** Every line is a node or zeros. */
  NODES,
  /** Bytes that mean something only while a structure refers to them. */
  DATA,
  /** Catalog entries. */
  CATALOG,
  /** The blocks of maps, which likewise mean something only while a map refers to them. */
  BLOCKS;

  private static final ChunkKind[] ALL = values();

  /** The three bits that stand for this kind. */
  @SuppressWarnings("EnumOrdinal")
  public int code() {
    return ordinal();
  }

  /** The kind for the lowest three bits of a word. */
  public static ChunkKind of(long word) {
    return ALL[Math.min((int) word & 7, ALL.length - 1)];
  }
}
