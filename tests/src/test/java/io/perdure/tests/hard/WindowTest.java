package io.perdure.tests.hard;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Window;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A window reads at raw addresses, so its edges are all that keeps a damaged link inside. */
class WindowTest {
  private static final int PAGE = 4096;

  private Medium medium;

  @BeforeEach
  void open(@TempDir Path folder) {
    Path pool = folder.resolve("pool");
    Store.create(pool, StoreOptions.defaults().durability(Durability.PROCESS)).close();
    medium = MappedMedium.open(pool, Durability.PROCESS, 64 << 20);
  }

  @AfterEach
  void close() {
    medium.close();
  }

  @Test
  void readsEachWordUpToTheEndAndNoFurther() {
    for (long size : new long[] {PAGE, (1L << 31) + PAGE}) {
      Memory memory = medium.scratch(size);
      for (long offset = size - 2 * Memory.LINE; offset < size; offset += Long.BYTES) {
        memory.store(offset, ~offset);
      }
      for (Window window : List.of(Window.of(memory), Window.of(new ForwardingMemory(memory)))) {
        for (long start = size - 2 * Memory.LINE; start <= size; start += Long.BYTES) {
          for (long field = 0; field < Memory.LINE; field += Long.BYTES) {
            assertReadsOrThrows(window, start, field, size);
          }
        }
        assertThrows(DamagedPoolException.class, () -> window.follow(-Memory.LINE, 0));
      }
    }
  }

  @Test
  void touchesNothingOutsideOrAfterTheMemoryHasGone() {
    Memory memory = medium.scratch(PAGE);
    memory.store(Memory.LINE, 7);
    Window window = Window.of(memory);
    assertEquals(7, window.touch(Memory.LINE));
    assertEquals(0, window.touch(PAGE));
    assertEquals(0, window.touch(-Memory.LINE));

    medium.release(memory);
    assertEquals(0, window.touch(Memory.LINE));
    assertThrows(DamagedPoolException.class, () -> window.follow(Memory.LINE, 0));
  }

  private static void assertReadsOrThrows(Window window, long start, long field, long size) {
    if (start + field < size) {
      assertEquals(~(start + field), window.follow(start, field));
    } else {
      assertThrows(DamagedPoolException.class, () -> window.follow(start, field));
    }
  }
}
