package io.perdure.tests.damage;

import static io.perdure.tests.damage.PoolBytes.LINE;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** A damaged copy of a specimen, with the kinds of change that suit any part of it. */
abstract class Mutant {
  private static final long[] EXTREMES = {
    0, 1, -1, Long.MIN_VALUE, Long.MAX_VALUE, 1L << 31, (1L << 44) - LINE, Specimen.SIZE
  };

  final PoolBytes bytes;
  final List<String> changes = new ArrayList<>();
  final SplittableRandom random;

  Mutant(byte[] copy, SplittableRandom random) {
    this.bytes = new PoolBytes(copy);
    this.random = random;
  }

  /** An offset that a word may well refer to. */
  abstract long pickTarget();

  /** The one structure that is damaged, if no other may suffer from that. */
  Optional<String> onlyVictim() {
    return Optional.empty();
  }

  /** Fails if this damage should not have ended like that, or have left the pool like that. */
  void judge(Trial.Outcome outcome, Path pool) {}

  final void changeWord(long offset, long plausible) {
    long word = bytes.get(offset);
    set(
        offset,
        switch (random.nextInt(10)) {
          case 0, 1 -> word ^ pickBit(Long.SIZE);
          case 2 -> word ^ pickBit(8);
          case 3 -> word + pick(new long[] {-LINE, -1, 1, LINE, 1L << 32});
          case 4 -> pick(EXTREMES);
          case 5 -> random.nextBoolean() ? random.nextLong() : random.nextInt(Specimen.SIZE);
          case 6 -> random.nextBoolean() ? offset & -LINE : pickTarget();
          default -> plausible;
        });
  }

  final void set(long offset, long word) {
    changes.add("%d: 0x%x to 0x%x".formatted(offset, bytes.get(offset), word));
    bytes.set(offset, word);
  }

  /** Overwrites a range with zeros, ones or noise. */
  final void fill(int start, int length) {
    int fill = random.nextInt(3);
    for (int offset = start; offset < start + length; offset += Long.BYTES) {
      bytes.set(offset, fill == 2 ? random.nextLong() : -fill);
    }
    changes.add("%d bytes at %d filled (%d)".formatted(length, start, fill));
  }

  final long pickBit(int among) {
    return 1L << random.nextInt(among);
  }

  final long pick(long[] choices) {
    return choices[random.nextInt(choices.length)];
  }
}
