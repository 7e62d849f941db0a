package io.perdure.tests.allocator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.google.common.reflect.Reflection;
import io.perdure.PerdureException;
import io.perdure.runtime.Allocators;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Region;
import io.perdure.spi.Space;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The contract for the built-in allocators and the example, and what sets each apart. */
class AllocatorsTest {
  @Nested
  class Trace extends AllocatorContract {
    Trace() {
      super("trace");
    }

    @Test
    void anAllocationMakesNoPsync() {
      assertEquals(0, psyncsInAWarmChunk(500));
    }
  }

  @Nested
  class Bitmap extends AllocatorContract {
    Bitmap() {
      super("bitmap");
    }

    @Test
    void anAllocationMakesOnePsyncAndAFreeNone() {
      assertEquals(500, psyncsInAWarmChunk(500));
    }

    @Test
    void recoveryNeedScanOnlyTheAllocatedLines() {
      try (AuditedAllocator audited = new AuditedAllocator(newPool(), List.of())) {
        long node = audited.allocate(Space.NODES, 1);
        audited.remove(audited.allocate(Space.NODES, 1));
        assertEquals(
            AuditedAllocator.SHAPE.mask(node),
            audited.pool.allocator().mayBeLive(AuditedAllocator.SHAPE.block(node)));
      }
    }
  }

  @Nested
  class Active extends AllocatorContract {
    Active() {
      super("active");
    }

    @Test
    void anAllocationInAnActiveChunkMakesNoPsync() {
      assertEquals(0, psyncsInAWarmChunk(500));
    }

    @Test
    void chunksThatAreLeftAloneBecomeInactiveAndARemovalWakesThem() {
      Path path = newPool();
      List<Long> live;
      try (AuditedAllocator audited = new AuditedAllocator(path, List.of())) {
        audited.pool.grow(8 << 20);
        long first = audited.allocate(Space.NODES, 1);
        long second = audited.allocate(Space.NODES, 1);
        audited.remove(second);
        long block = AuditedAllocator.SHAPE.block(first);
        assertEquals(-1L, audited.pool.allocator().mayBeLive(block));

        live = audited.exhaust(Space.DATA, 64);
        assertEquals(AuditedAllocator.SHAPE.mask(first), audited.pool.allocator().mayBeLive(block));
        audited.remove(first);
        assertEquals(-1L, audited.pool.allocator().mayBeLive(block));
      }
      try (AuditedAllocator audited = new AuditedAllocator(path, live)) {
        audited.assertExact();
      }
    }
  }

  @Nested
  class Example extends AllocatorContract {
    Example() {
      super("next-fit");
    }

    @Test
    void itImportsNothingOfPerdureButTheSpi() throws IOException {
      Path source =
          Path.of(
              System.getProperty("project.root"),
              "examples/src/main/java/io/perdure/examples/allocator/NextFitAllocator.java");
      assertThat(Files.readAllLines(source))
          .filteredOn(line -> line.startsWith("import "))
          .isNotEmpty()
          .allMatch(line -> line.matches("import (io\\.perdure\\.spi|java)\\..*"));
    }
  }

  @Test
  void anErrorWhileExtentsAreFreedHasNoneFreedTwice(@TempDir Path folder) {
    Path path = folder.resolve("p");
    Store.create(path, TempPools.FAST).close();
    List<Object> freed = new ArrayList<>();
    AllocatorProvider failing =
        new AllocatorProvider() {
          @Override
          public String name() {
            return "trace";
          }

          @Override
          public Allocator open(Region region) {
            Allocator inner = Allocators.find(name()).open(region);
            return Reflection.newProxy(
                Allocator.class,
                (_, method, arguments) -> {
                  if (method.getName().equals("free")) {
                    freed.add(arguments[1]);
                    if (freed.size() == 2) {
                      throw new StackOverflowError();
                    }
                  }
                  return method.invoke(inner, arguments);
                });
          }
        };
    try (AuditedAllocator audited = new AuditedAllocator(path, List.of(), _ -> failing)) {
      audited.remove(audited.allocate(Space.DATA, 1));
      audited.remove(audited.allocate(Space.DATA, 1));
      assertThatThrownBy(audited.pool.room()::reclaim).isInstanceOf(StackOverflowError.class);
      audited.pool.room().reclaim();
      assertThat(freed).doesNotHaveDuplicates();
    }
  }

  @Test
  void anUnknownNameIsRefusedWithTheKnownOnesAndMakesNoFile(@TempDir Path folder) {
    assertThatThrownBy(() -> Store.create(folder.resolve("p"), TempPools.FAST.allocator("buddy")))
        .isInstanceOf(PerdureException.class)
        .hasMessageContainingAll("'buddy'", "active, bitmap, next-fit, trace");
    assertThat(folder).isEmptyDirectory();
  }
}
