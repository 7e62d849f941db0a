package io.perdure.checker.subject;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.model.Keys;
import io.perdure.engine.type.KeyOrder;
import io.perdure.maps.bytes.ByteMapType;
import io.perdure.runtime.format.CatalogEntry;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ByteKeysTest {
  private static final KeyOrder.OfBytes HASH =
      ByteMapType.INSTANCE.order(
          new CatalogEntry(
              0, 1, 0, "", SimulatedMedium.SEEDS.get(0), SimulatedMedium.SEEDS.get(1)));

  @Test
  void twoHashedKeysCollide() {
    ByteKeys keys = new HashedKeys();

    assertThat(keys.bytes(1)).isNotEqualTo(keys.bytes(2));
    assertThat(HASH.of(keys.bytes(1))).isEqualTo(HASH.of(keys.bytes(2)));
  }

  @Test
  void twoSortedKeysShareThePartOfTheHashThatATagHas() {
    ByteKeys keys = new SortedKeys();

    assertThat(HASH.of(keys.bytes(5)) >>> 48).isEqualTo(HASH.of(keys.bytes(6)) >>> 48);
  }

  @Test
  void sortedKeysKeepTheOrderOfTheirLongs() {
    assertThat(
            Keys.of(0, Keys.MOST).mapToLong(Keys::key).sorted().mapToObj(new SortedKeys()::bytes))
        .isSortedAccordingTo(Arrays::compareUnsigned);
  }
}
