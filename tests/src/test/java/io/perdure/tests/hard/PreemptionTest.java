package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Op;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Medium;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * What it costs a growing pool that an operation is held up while a few values are overwritten. A
 * guard stands for that operation, and pauses stand for time.
 */
class PreemptionTest {
  private static final long MIB = 1 << 20;

  @AutoClose private final TempPools pools = new TempPools();
  private final Path pool = pools.newPath();
  private final Engine engine = open();
  private Guard heldUp = engine.pool().enter();
  private int slice;
  private int pauses;

  @AfterEach
  void close() {
    heldUp.exit();
    engine.close();
    TempPools.assertSound(pool);
  }

  @Test
  void operationsThatArePreemptedAgainAndAgainMakeItNoLarger() {
    slice = 50;
    overwrite(100 * MIB);
    assertThat(pool).hasSize(8 * MIB);
  }

  @Test
  void oneThatStallsForGoodIsWaitedForOnce() {
    slice = Integer.MAX_VALUE;
    overwrite(10 * MIB);
    int waited = pauses;
    overwrite(30 * MIB);
    assertThat(pool.toFile().length()).isGreaterThan(40 * MIB);
    assertThat(pauses).isEqualTo(waited).isBetween(1, 500);
  }

  private void overwrite(long bytes) {
    ByteMap map = engine.findOrCreate("map", BlockMapType.BYTES);
    byte[] value = new byte[20_000];
    for (int put = 0; put < bytes / value.length; put++) {
      map.update(Op.PUT, new byte[] {(byte) (put % 8)}, null, value, false);
    }
  }

  private Engine open() {
    Store.create(pool, TempPools.FAST).close();
    Medium file = MappedMedium.open(pool, Durability.PROCESS, 256 * MIB);
    Medium medium =
        new ForwardingMedium(file, file.pool()) {
          @Override
          public boolean pause(int attempt) {
            if (++pauses % slice == 0) {
              heldUp.exit();
              heldUp = engine.pool().enter();
            }
            return true;
          }
        };
    return Recovery.open(medium, 256 * MIB);
  }
}
