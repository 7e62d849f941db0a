package io.perdure.tests.damage;

import static io.perdure.tests.damage.PoolBytes.BLOCK;
import static io.perdure.tests.damage.PoolBytes.CHUNK;
import static io.perdure.tests.damage.PoolBytes.LINE;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** Damages copies of a specimen: blindly, and knowing where its links and checksums are. */
final class Mutator {
  /** The bytes after the pool's end, to which nothing may write. */
  static final int MARGIN = BLOCK;

  private final PoolBytes original;
  private final long[] entries;

  /** The heads, and the lines that are or were nodes. */
  private final long[] nodes;

  /** The words of data chunks that start a line or follow one that does, and are not zero. */
  private final long[] data;

  /** The pages of the chunks for blocks. */
  private final long[] pages;

  Mutator(Specimen specimen) {
    this.original = specimen.bytes();
    this.entries = original.entries().toArray();
    this.nodes =
        LongStream.concat(
                Arrays.stream(entries).map(entry -> entry + PoolBytes.HEAD),
                original
                    .parts(PoolBytes.NODES, LINE)
                    .filter(node -> original.get(node + PoolBytes.STATE) != 0))
            .toArray();
    this.pages = original.parts(PoolBytes.BLOCKS, BLOCK).toArray();
    this.data =
        original
            .parts(PoolBytes.DATA, Long.BYTES)
            .filter(word -> word % LINE <= Long.BYTES && original.get(word) != 0)
            .toArray();
  }

  /** One damaged copy. */
  final class PoolMutant extends Mutant {
    PoolMutant(SplittableRandom random) {
      super(Arrays.copyOf(original.array(), Specimen.SIZE + MARGIN), random);
      long node = pick(nodes);
      for (int left = random.nextBoolean() ? 1 : random.nextInt(2, 9); left > 0; left--) {
        // Several changes near each other reach states that one cannot.
        node = random.nextBoolean() ? relative(node) : pick(nodes);
        change(node);
      }
      if (random.nextInt(40) == 0) {
        bytes.setLength(random.nextInt(1 << random.nextInt(3, 20)));
        changes.add("cut to " + bytes.array().length + " bytes");
      }
    }

    private void change(long node) {
      switch (random.nextInt(20)) {
        case 0 -> changeHeader();
        case 1 -> changeTables();
        case 2 -> changeBitmap(pick(new long[] {node, pick(data), pick(pages)}));
        case 3 -> changeEntry(pick(entries));
        case 4 -> overwrite(random.nextBoolean() ? node : random.nextInt(Specimen.SIZE));
        case 5 -> copyLine(relative(node), node);
        case 6, 7, 8 -> changeWord(pick(data), original.get(pick(data)));
        case 9, 10 -> set(node, bytes.get(node) ^ random.nextInt(1, 32));
        case 11, 12 -> set(node, relative(node) | (random.nextBoolean() ? random.nextInt(16) : 0));
        case 13 -> set(node + PoolBytes.STATE, bytes.get(node + PoolBytes.STATE) ^ pickBit(3));
        case 14 -> changeWord(node, original.get(relative(node)));
        default -> {
          int field = random.nextInt(LINE / Long.BYTES) * Long.BYTES;
          changeWord(node + field, original.get(relative(node) + field));
        }
      }
    }

    private void changeHeader() {
      long word = random.nextInt(PoolBytes.ALLOCATOR_ROOT / Long.BYTES + 1) * (long) Long.BYTES;
      changeWord(word, random.nextInt(16) * (long) (word == PoolBytes.FEATURES ? 1 : CHUNK));
      if (reseals()) {
        if (word >= PoolBytes.SIZE && word <= PoolBytes.FEATURES) {
          bytes.seal(word, bytes.get(word));
        }
        bytes.resealHeader();
      }
    }

    private void changeTables() {
      long chunk = random.nextInt(Specimen.SIZE / CHUNK) * (long) Long.BYTES;
      if (random.nextInt(3) == 0) {
        changeWord(PoolBytes.CHUNK_WORDS + chunk, random.nextInt(4));
        return;
      }
      long descriptor = PoolBytes.DESCRIPTORS + chunk;
      changeWord(descriptor, random.nextInt(8) | random.nextInt(16) << 8);
      if (reseals()) {
        bytes.seal(descriptor, bytes.get(descriptor));
        bytes.resealBitmaps();
      }
    }

    private void changeBitmap(long offset) {
      changeWord(PoolBytes.bitmap(offset), random.nextLong());
      if (reseals()) {
        bytes.resealBitmaps();
      }
    }

    private void changeEntry(long entry) {
      long field = pick(new long[] {0, PoolBytes.TYPE, PoolBytes.SEED, 40, 48, 56, PoolBytes.NAME});
      long other = original.get(pick(entries) + field);
      changeWord(entry + field, field == PoolBytes.TYPE ? retype(entry, other) : other);
      if (reseals()) {
        if (field == 0 || (field >= PoolBytes.COUNT && field < PoolBytes.HEAD)) {
          bytes.seal(entry + field, bytes.get(entry + field));
        }
        bytes.resealEntry(entry);
      }
    }

    private long retype(long entry, long other) {
      return (original.get(entry + PoolBytes.TYPE) & ~0xffff) | (other & 0xffff);
    }

    /** What a failing disk does: a line, a sector or a page of zeros, ones or noise. */
    private void overwrite(long near) {
      int length = (int) pick(new long[] {LINE, 512, BLOCK});
      fill(random.nextInt(8) == 0 ? 0 : (int) near & -length, length);
    }

    private void copyLine(long from, long to) {
      System.arraycopy(original.array(), (int) from, bytes.array(), (int) to, LINE);
      changes.add("line " + from + " copied to " + to);
    }

    private boolean reseals() {
      boolean reseals = random.nextInt(4) != 0;
      if (reseals) {
        changes.add("resealed");
      }
      return reseals;
    }

    /** Mostly a line of the same structure, live or removed. */
    private long relative(long node) {
      long other = pick(nodes);
      for (int tries = random.nextInt(60); tries > 0 && owner(other) != owner(node); tries--) {
        other = pick(nodes);
      }
      return other;
    }

    private long owner(long node) {
      long owner = original.get(node + PoolBytes.STATE) >>> 32;
      return owner != 0 ? owner : original.sealed(node - PoolBytes.HEAD);
    }

    @Override
    long pickTarget() {
      return pick(nodes);
    }
  }
}
