package io.perdure.cli.data;

import java.util.concurrent.ConcurrentMap;

/** The open structure that a command works on. */
sealed interface Entries permits Longs, Entries.Bytes {
  /**
   * A byte map or a sorted map.
   *
   * @param map its entries, as they are stored
   * @param layout how they are written as text
   */
  record Bytes(ConcurrentMap<byte[], byte[]> map, Layout layout) implements Entries {}
}
