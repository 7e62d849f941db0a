package io.perdure.maps.blocks;

/** What a tree's keys are, and how it sorts them. */
enum MapKind {
  /** Longs, by a hash from which the key can be worked out. */
  HASH,
  /** Longs, in their own order. */
  ORDERED,
  /** Byte arrays, by a hash that several may share. */
  BYTES,
  /** Byte arrays, in their own order. */
  SORTED
}
