package io.perdure.lists.core;

import io.perdure.runtime.Medium;
import io.perdure.runtime.Pages;
import io.perdure.spi.Memory;
import org.jspecify.annotations.Nullable;

/** The volatile memory that a pool's structures share. Each part is reserved at its first use. */
public final class Volatiles {
  private final Medium medium;
  private @Nullable Memory shadows;
  private @Nullable Pages indexPages;

  public Volatiles(Medium medium) {
    this.medium = medium;
  }

  /**
   * Half a line for every line of the pool. The volatile part of the node at offset n is at n / 2,
   * so it needs no allocator and no pointer, and is reclaimed together with the node.
   */
  public synchronized Memory shadows() {
    if (shadows == null) {
      shadows = medium.denseScratch(medium.capacity() / 2);
    }
    return shadows;
  }

  /** The pages of the ordered maps' indexes, which all have one size. */
  public synchronized Pages indexPages(int pageBytes) {
    if (indexPages == null) {
      // Too few pages cost only speed.
      long bytes = medium.affordable(medium.capacity());
      indexPages = new Pages(medium.denseScratch(bytes), pageBytes);
    }
    return indexPages;
  }
}
