package io.perdure.lab.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.lab.ScratchPool;
import io.perdure.lab.bench.Redundancy.Doing;
import io.perdure.lists.linked.LinkedListType;
import io.perdure.runtime.RedundancyCounter;
import io.perdure.spi.Memory;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RedundancyTest {
  @Test
  void booksAPsyncOfAnUnchangedLineToItsOperation() {
    try (ScratchPool pool = new ScratchPool(LinkedListType.PD)) {
      Redundancy memory = Redundancy.watch(pool.medium.scratch(4096));
      MeasuredSet register =
          memory.label(
              new MeasuredSet() {
                @Override
                public boolean contains(long key) {
                  memory.flush(0);
                  memory.drain();
                  return true;
                }

                @Override
                public boolean insert(long key) {
                  memory.store(0, key);
                  return contains(key);
                }

                @Override
                public boolean remove(long key) {
                  return insert(0);
                }
              });

      register.insert(1);
      register.contains(1);
      register.contains(1);
      register.remove(1);
      register.remove(1);

      assertThat(memory.redundant(Doing.SEARCH)).isEqualTo(2);
      assertThat(memory.redundant(Doing.UPDATE)).isEqualTo(1);
      assertThat(memory.duplicate(Doing.SEARCH)).isEqualTo(2);
      assertThat(memory.duplicate(Doing.UPDATE)).isEqualTo(1);
    }
  }

  @Test
  void threadsOnPrivateLinesMakeNoDuplicates() {
    try (ScratchPool pool = new ScratchPool(LinkedListType.PD)) {
      RedundancyCounter memory = new RedundancyCounter(pool.medium.scratch(4096));

      overlapPsyncs(
          memory,
          () -> {
            memory.store(Memory.LINE, 1);
            memory.flush(Memory.LINE);
          });

      assertThat(memory.duplicatePsyncs()).isZero();
      assertThat(memory.redundantPsyncs()).as("by the paper's definition").isEqualTo(1);
    }
  }

  @Test
  void helpingWithALineThatIsAlreadyFlushedIsADuplicate() {
    try (ScratchPool pool = new ScratchPool(LinkedListType.PD)) {
      RedundancyCounter memory = new RedundancyCounter(pool.medium.scratch(4096));

      overlapPsyncs(memory, () -> memory.flush(0));

      assertThat(memory.duplicatePsyncs()).isEqualTo(1);
    }
  }

  /** Persists a change to line 0. Between the flush and its fence, another thread makes a psync. */
  private static void overlapPsyncs(Memory memory, Runnable otherFlush) {
    memory.store(0, 1);
    memory.flush(0);
    CompletableFuture.runAsync(
            () -> {
              otherFlush.run();
              memory.drain();
            },
            task -> Thread.ofPlatform().start(task))
        .join();
    memory.drain();
  }
}
