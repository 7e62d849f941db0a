package io.perdure.checker.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.checker.machine.Access;
import io.perdure.checker.machine.Cache;
import io.perdure.checker.machine.Monitor;
import io.perdure.checker.machine.SimulatedMedium;
import io.perdure.checker.machine.SimulatedMemory;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.LogSize;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import io.perdure.runtime.format.Restoration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Restores onto a simulated device that holds another pool, with a crash at every step. */
class RestorationTest {
  private static final int KEYS = 6;
  private static final Setup GROWING =
      new Setup(true, Durability.PMEM, LogSize.TINY, false, false, 0, KEYS, null);

  /** Collects what a crash can leave, and may ignore one sync. */
  private static final class Crashes implements Monitor {
    final List<long[]> images = new ArrayList<>();
    final Cache cache;
    private final SplittableRandom random = new SplittableRandom(1);
    private final int ignored;
    private int syncs;

    Crashes(long[] words, int ignored) {
      this.cache = new Cache(words);
      this.ignored = ignored;
    }

    /** Every state that an earlier crash could leave is still possible just before a sync. */
    @Override
    public void step(SimulatedMemory memory, Access access, long offset) {
      for (int i = 0; access == Access.SYNC && i < 40; i++) {
        images.add(crash());
      }
    }

    long[] crash() {
      Map<Integer, Integer> losses = new HashMap<>();
      for (Cache.State[] states : cache.unsure()) {
        losses.put(states[0].line, random.nextBoolean() ? 0 : random.nextInt(states.length));
      }
      return cache.image(losses);
    }

    @Override
    public void wrote(SimulatedMemory memory, int word, long before, long next, boolean both) {}

    @Override
    public void changed(long[] words, int word) {
      cache.wrote(words, word, 0);
    }

    @Override
    public void sync(BitSet lines) {
      if (syncs++ != ignored) {
        cache.sync(lines);
      }
    }

    @Override
    public int thread() {
      return 0;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sorted:PL:trace:", "hash:PL:bitmap:", "bytes:PL:active:"})
  void aCrashLeavesTheOldPoolNoPoolOrTheWholeCopy(String subject) {
    assertThat(survivesCrashes(context(subject), -1)).isTrue();
  }

  @Test
  void theTestSeesAMissingSync() {
    CheckContext context = context("sorted:PL:trace:");
    // They hide the old pool, persist the body, persist the header, and persist the magic.
    int last = restore(backup(context, true), EarlierPool.make(context).words(), -1).syncs - 1;
    assertThat(List.of(0, 2, last - 1, last)).noneMatch(sync -> survivesCrashes(context, sync));
  }

  @Test
  void whatCannotBeRestoredLeavesTheDeviceAlone() {
    CheckContext context = context("hash:PL:trace:");
    long[] device = EarlierPool.make(context).words();
    SimulatedMedium whole = medium(device.clone());
    assertThatThrownBy(() -> Restoration.copy(backup(context, false), whole, true))
        .hasMessageContaining("was not closed");
    assertThat(whole.pool().words).isEqualTo(device);

    SimulatedMedium small = medium(Arrays.copyOf(device, 160));
    assertThatThrownBy(() -> Restoration.copy(backup(context, true), small, true))
        .hasMessageContaining("has 1280: shorten it");
    assertThat(small.pool().words).isEqualTo(Arrays.copyOf(device, 160));
  }

  private static boolean survivesCrashes(CheckContext context, int ignoredSync) {
    long[] old = EarlierPool.make(context).words();
    Crashes crashes = restore(backup(context, true), old, ignoredSync);
    long[] whole = crashes.cache.image(Map.of());
    Image copy = new Image(medium(whole), Findings.STRICT);
    assertThat(copy.size()).isEqualTo((long) old.length * Long.BYTES);
    assertThat(copy.header().isFixedSize()).isTrue();
    assertThat(Verifier.verify(copy, Findings.STRICT).keys().values()).containsExactly((long) KEYS);

    return crashes.cache.unsure().isEmpty()
        && crashes.images.stream()
            .allMatch(
                image ->
                    Arrays.equals(image, old)
                        || Header.isBlank(medium(image))
                        || Arrays.equals(image, whole));
  }

  private static Crashes restore(Image backup, long[] old, int ignoredSync) {
    SimulatedMedium device = medium(old.clone());
    Crashes crashes = new Crashes(old, ignoredSync);
    device.monitor = crashes;
    Restoration.copy(backup, device, true);
    return crashes;
  }

  private static Image backup(CheckContext context, boolean closed) {
    List<Call> calls = new ArrayList<>();
    Keys.of(0, KEYS).forEach(key -> calls.add(Call.of(Verb.INSERT, key)));
    if (closed) {
      calls.add(Call.of(Verb.CLOSE, 0));
    }
    Run run = Run.begin(context, GROWING).then(List.of(calls), Strategy.UNEVENTFUL);
    return new Image(run.world().boot(), Findings.STRICT);
  }

  private static CheckContext context(String subject) {
    return new CheckContext(PoolSubject.of(subject), true, _ -> false);
  }

  private static SimulatedMedium medium(long[] words) {
    return new SimulatedMedium(words, (long) words.length * Long.BYTES, Setup.PLAIN, 1);
  }
}
