package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.Op;
import io.perdure.engine.type.StructureType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.Recovery;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.Medium;
import io.perdure.runtime.log.Background;
import io.perdure.runtime.log.Disk;
import io.perdure.runtime.log.LogArea;
import io.perdure.runtime.log.LoggedMedium;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * In {@code buffered} mode, a thread that stalls anywhere inside an update holds up no other
 * update, no sync and no checkpoint. The first thread stalls before its first write to the pool or
 * to the log's own memory, the second before its second, and so on until one gets through.
 */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LogStallTest {
  private static final long SIZE = 16 << 20;
  private static final int CELLS = 1024;
  private static final int UNITS = 4096;

  @AutoClose private final TempPools pools = new TempPools();
  private final Path pool = pools.newPath();
  private final CompletableFuture<Void> resumed = new CompletableFuture<>();

  /** What the current thread does before each write. */
  private final ThreadLocal<Runnable> beforeWrite = ThreadLocal.withInitial(() -> () -> {});

  static List<StructureType<?>> types() {
    return StructureTypes.all();
  }

  @AfterEach
  void resume() {
    resumed.complete(null);
  }

  @ParameterizedTest
  @MethodSource("types")
  void othersUpdateSyncCheckpointAndGrow(StructureType<?> type) throws Exception {
    Engine engine = open();
    EngineTable structure = EngineTable.of(engine, "stalled", type);
    EngineTable other = EngineTable.of(engine, "other", BlockMapType.HASH);
    other.update(Op.PUT, 0, 1);
    structure.update(Op.INSERT, 0, 1);
    List<CompletableFuture<Void>> updates = new ArrayList<>();
    do {
      int key = updates.size() + 1;
      updates.add(stall(key, inserted -> structure.update(Op.INSERT, inserted, 1)));
    } while (!updates.getLast().isDone());
    // A flush alone writes twelve words.
    assertThat(updates).hasSizeGreaterThan(12);

    for (int key = 1; key <= updates.size(); key++) {
      structure.update(Op.INSERT, key, 1);
      assertThat(structure.get(key)).isOne();
    }
    engine.pool().sync();
    // More records than the ring holds can only get through by way of checkpoints.
    for (int i = UNITS; i > 0; i--) {
      other.update(Op.PUT, 0, 2 + i % 2);
    }
    engine.pool().grow(SIZE + 1);

    resumed.complete(null);
    updates.forEach(CompletableFuture::join);
    Path crashed = Files.copy(pool, pools.newPath());
    engine.close();
    TempPools.assertSound(pool);
    try (Engine recovered =
        Recovery.open(MappedMedium.open(crashed, Durability.PROCESS, SIZE), SIZE)) {
      EngineTable kept = EngineTable.of(recovered, "stalled", type);
      assertThat(IntStream.rangeClosed(0, updates.size())).allMatch(key -> kept.get(key) == 1);
    }
  }

  /** Returns once the insert of key n has stalled before its nth write, or has ended. */
  private CompletableFuture<Void> stall(int write, IntConsumer insert) {
    CompletableFuture<Void> stalled = new CompletableFuture<>();
    AtomicInteger writes = new AtomicInteger();
    CompletableFuture<Void> ended =
        CompletableFuture.runAsync(
            () -> {
              // The first insert of a thread prepares a chunk, which takes thousands of writes.
              insert.accept(-write);
              beforeWrite.set(
                  () -> {
                    if (writes.incrementAndGet() == write) {
                      stalled.complete(null);
                      resumed.join();
                    }
                  });
              insert.accept(write);
            },
            Thread.ofPlatform().daemon()::start);
    CompletableFuture.anyOf(stalled, ended).join();
    return ended;
  }

  /** Puts a log together from the shipped parts, with a watch on the memory under it. */
  private Engine open() throws ReflectiveOperationException {
    Store.create(pool, TempPools.FAST.fixedSize(SIZE)).close();
    MappedMedium file = MappedMedium.open(pool, Durability.BUFFERED, 2 * SIZE);
    Medium shipped = part(file.withLog(), Medium.class);
    Disk disk = part(shipped, Disk.class);
    Memory window = new Watched(disk.window());
    Object watchedDisk =
        Proxy.newProxyInstance(
            Disk.class.getClassLoader(),
            new Class<?>[] {Disk.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "window" -> window;
                  case "areaAfter" -> smaller(disk.areaAfter((long) arguments[0]));
                  default -> method.invoke(disk, arguments);
                });
    Medium watchedFile =
        new ForwardingMedium(file, new Watched(file.pool())) {
          @Override
          public Memory scratch(long bytes) {
            return new Watched(super.scratch(bytes));
          }
        };
    Background background = part(shipped, Background.class);
    return Recovery.open(
        new LoggedMedium(watchedFile, (Disk) watchedDisk, background, true, SIZE), SIZE);
  }

  private static LogArea smaller(LogArea area) {
    return new LogArea(area.staging(), CELLS, area.ring(), UNITS);
  }

  private static <T> T part(Medium medium, Class<T> type) throws ReflectiveOperationException {
    Field field =
        Arrays.stream(medium.getClass().getDeclaredFields())
            .filter(candidate -> candidate.getType() == type)
            .findFirst()
            .orElseThrow();
    field.setAccessible(true);
    return type.cast(field.get(medium));
  }

  private final class Watched extends ForwardingMemory {
    Watched(Memory inner) {
      super(inner);
    }

    @Override
    public void store(long offset, long value) {
      beforeWrite.get().run();
      super.store(offset, value);
    }

    @Override
    public boolean cas(long offset, long expected, long value) {
      beforeWrite.get().run();
      return super.cas(offset, expected, value);
    }

    @Override
    public boolean dwcas(long offset, long expectedLow, long expectedHigh, long low, long high) {
      beforeWrite.get().run();
      return super.dwcas(offset, expectedLow, expectedHigh, low, high);
    }
  }
}
