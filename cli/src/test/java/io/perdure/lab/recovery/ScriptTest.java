package io.perdure.lab.recovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.engine.structure.Op;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.lab.ScratchPool;
import io.perdure.lab.experiment.Setup;
import io.perdure.lab.experiment.Subject;
import io.perdure.lists.Search;
import io.perdure.lists.core.ListType;
import io.perdure.lists.linked.LinkedListType;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.StructureTypes;
import io.perdure.spi.Space;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ScriptTest {
  @ParameterizedTest
  @MethodSource("typesWithNodesOfLongs")
  void thinningLeavesOneNodeInEachChunk(StructureType<?> type) {
    try (ScratchPool pool = new ScratchPool(type)) {
      Script script = build(pool, type, 4 * 1024 + 1, Layout.SPARSE);

      assertThat(script.check(pool.structure, writer -> 0)).isEqualTo(5);
      long[] nodes = new long[(int) (pool.engine.pool().size() / Contents.CHUNK)];
      for (long block = 0; block < pool.engine.pool().size(); block += 4096) {
        if (pool.engine.pool().chunks().space(block) == Space.NODES) {
          nodes[(int) (block / Contents.CHUNK)] +=
              Long.bitCount(pool.engine.pool().occupancy().usedLines(block));
        }
      }
      assertThat(Arrays.stream(nodes).filter(count -> count > 0))
          .containsExactly(1L, 1L, 1L, 1L, 1L);
    }
  }

  @Test
  void aThinnedMapKeepsAsManyKeysAsAList() {
    try (ScratchPool pool = new ScratchPool(BlockMapType.HASH)) {
      Script script = build(pool, BlockMapType.HASH, 4 * 1024 + 1, Layout.SPARSE);

      assertThat(script.check(pool.structure, writer -> 0)).isEqualTo(5);
    }
  }

  @Test
  void theCheckAllowsOnlyTheUpdateInFlight() {
    try (ScratchPool pool = new ScratchPool(LinkedListType.PD)) {
      Script script = build(pool, LinkedListType.PD, 10, Layout.DENSE);
      for (int number = 1; number <= 4; number++) {
        script.update(pool.structure, 1, number);
      }

      assertThat(script.check(pool.structure, writer -> 4L * writer)).isEqualTo(10);
      assertThat(script.check(pool.structure, writer -> 3L * writer)).isEqualTo(10);
      for (long acknowledged : new long[] {2, 5, 6}) {
        assertThatThrownBy(() -> script.check(pool.structure, writer -> acknowledged * writer))
            .hasMessageContaining("key 1 has the value");
      }
    }
  }

  @Test
  void theCheckFindsALostKeyAndAStrayOne() {
    try (ScratchPool pool = new ScratchPool(BlockMapType.HASH)) {
      Script script = build(pool, BlockMapType.HASH, 10, Layout.DENSE);

      pool.structure.hits(Op.REMOVE, 7, 0);
      assertThatThrownBy(() -> script.check(pool.structure, writer -> 0))
          .hasMessageContaining("key 7 is lost");
      pool.structure.hits(Op.INSERT, 10, 10);
      assertThatThrownBy(() -> script.check(pool.structure, writer -> 0))
          .hasMessageContaining("key 10 should not be there");
    }
  }

  private static Script build(ScratchPool pool, StructureType<?> type, int keys, Layout layout) {
    Subject subject =
        new Subject(type.label(), ListType.algorithmOf(type) == null ? null : Search.PERSIST_LAST);
    Script script =
        new Script(new Scenario(new Setup(subject, "trace", Durability.PROCESS), keys, layout));
    script.build(pool.engine, pool.structure, new SplittableRandom(1));
    return script;
  }

  static Stream<StructureType<?>> typesWithNodesOfLongs() {
    return StructureTypes.all().stream()
        .filter(type -> type.family() != Family.BYTES && !type.usesBlocks());
  }
}
