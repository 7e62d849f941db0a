package io.perdure.runtime;

import io.perdure.spi.Memory;

/**
 * Equal pages of volatile memory, handed out without locks. A freed page stays readable, and only
 * its first word is overwritten. Page 0 holds the allocator's own two words.
 */
public final class Pages {
  private static final long FREE_LIST = 0;
  private static final long LAST = 8;

  private final Memory memory;
  private final long pageBytes;
  private final TaggedStack free;

  public Pages(Memory memory, int pageBytes) {
    this.memory = memory;
    this.pageBytes = pageBytes;
    this.free = new TaggedStack(memory, FREE_LIST, 0, pageBytes);
  }

  public Memory memory() {
    return memory;
  }

  /** Returns the offset of a page, or 0 if all are taken. */
  public long allocate() {
    long reused = free.pop();
    if (reused != 0) {
      return reused * pageBytes;
    }
    while (true) {
      long last = memory.load(LAST);
      if (last + 2 * pageBytes > memory.size()) {
        return 0;
      }
      if (memory.cas(LAST, last, last + pageBytes)) {
        return last + pageBytes;
      }
    }
  }

  public void free(long page) {
    free.push(page / pageBytes);
  }
}
