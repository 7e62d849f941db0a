package io.perdure.tests.damage;

import static io.perdure.tests.damage.PoolBytes.LINE;
import static io.perdure.tests.damage.TreeBytes.offset;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * A specimen with damage to one map of blocks. Plain damage must not spread to other structures,
 * even where it points right at them. A <em>forgery</em> has its checksums made right again, or
 * repeats or revives the map's own slots and references, and only has to pass its {@link Trial}.
 */
final class TreeMutant extends Mutant {
  private final TreeBytes tree;

  /** The map from which plausible words are taken. */
  private final TreeBytes model;

  private final boolean forged;

  TreeMutant(List<TreeBytes> trees, SplittableRandom random) {
    super(Arrays.copyOf(trees.getFirst().bytes.array(), Specimen.SIZE + Mutator.MARGIN), random);
    this.tree = pick(trees);
    this.forged = random.nextInt(3) == 0;
    this.model = forged ? tree : pick(trees.stream().filter(other -> other != tree).toList());
    changes.add((forged ? "forged in " : "in ") + tree.name);
    for (int left = random.nextBoolean() ? 1 : random.nextInt(2, 6); left > 0; left--) {
      change();
    }
    if (forged) {
      for (long branch : tree.branches) {
        // The number of children is followed by its complement.
        int count = (int) offset(branch);
        bytes.array()[count + 1] = (byte) ~bytes.array()[count];
      }
      Stream.concat(tree.branches.stream(), tree.leaves.stream())
          .forEach(block -> bytes.set(TreeBytes.checksumAt(block), tree.checksum(bytes, block)));
    }
  }

  @Override
  long pickTarget() {
    return model.records.isEmpty() || random.nextBoolean() ? pickBlock(model) : pickExtent(model);
  }

  @Override
  Optional<String> onlyVictim() {
    boolean revived =
        !tree.records.isEmpty()
            && tree.slots.stream().anyMatch(at -> isLive(bytes, at) && !isLive(tree.bytes, at));
    return forged || revived ? Optional.empty() : Optional.of(tree.name);
  }

  private void change() {
    long branch = pick(tree.branches);
    long slot = pick(tree.slots);
    switch (random.nextInt(tree.records.isEmpty() ? 12 : 17)) {
      case 0 -> changeReference(tree.root);
      case 1 -> changeReference(pickEntry(tree) + TreeBytes.CHILD);
      case 2 -> set(offset(branch), bytes.get(offset(branch)) ^ pickBit(8));
      case 3 -> changeField(offset(branch), offset(pick(model.branches)), TreeBytes.ENTRIES);
      case 4 -> changeField(pickEntry(tree), pickEntry(model), tree.entry(0, 1) - tree.entry(0, 0));
      case 5 -> changeField(offset(pick(tree.leaves)), offset(pick(model.leaves)), 16);
      case 6 -> set(slot, bytes.get(slot) ^ random.nextInt(1, 256));
      case 7, 8 -> changeField(slot, pick(model.slots), 16);
      case 9 -> changeField(pickPart(pick(tree.leaves), 32), pick(model.slots) & -32, 32);
      case 10 -> {
        int length = (int) pick(new long[] {16, LINE, 512});
        copy(pickPart(pickBlock(model), length), pickPart(pickBlock(tree), length), length);
      }
      case 11 -> {
        int length = random.nextBoolean() ? LINE : 512;
        fill((int) pickPart(pickBlock(tree), length), length);
      }
      case 12, 13 -> changeWord(offset(pickExtent(tree)), pickTarget());
      case 14 -> changeField(offset(pickRecord(tree)), offset(pickTarget()), 32);
      case 15 -> changeField(offset(pickExtent(tree)), offset(pickTarget()), LINE);
      default -> fill((int) offset(pickExtent(tree)), LINE);
    }
  }

  private void changeReference(long at) {
    if (random.nextInt(4) == 0) {
      // Its size, its flags or its level.
      set(at, bytes.get(at) ^ (random.nextBoolean() ? pickBit(6) : pickBit(4) << 44));
    } else {
      changeWord(at, pickBlock(model));
    }
    if (forged) {
      bytes.set(at, tree.seal(bytes.get(at)));
    }
  }

  /** Changes a word of one part, maybe to what a part of the model has there. */
  private void changeField(long part, long other, long partBytes) {
    long field = random.nextLong(partBytes / Long.BYTES) * Long.BYTES;
    changeWord(part + field, tree.bytes.get(other + field));
  }

  private void copy(long from, long to, int length) {
    System.arraycopy(tree.bytes.array(), (int) from, bytes.array(), (int) to, length);
    changes.add("%d bytes copied from %d to %d".formatted(length, from, to));
  }

  private long pickBlock(TreeBytes of) {
    return pick(random.nextInt(3) == 0 ? of.branches : of.leaves);
  }

  /** The offset of one of the equal parts of a block, and often that of the first. */
  private long pickPart(long block, int length) {
    int parts = random.nextInt(4) == 0 ? 1 : TreeBytes.blockBytes(block) / length;
    return offset(block) + (long) random.nextInt(parts) * length;
  }

  private long pickEntry(TreeBytes of) {
    long branch = pick(of.branches);
    return of.entry(branch, random.nextInt(of.children(branch)));
  }

  private long pickRecord(TreeBytes of) {
    return pick(of.fences.isEmpty() || random.nextInt(4) != 0 ? of.records : of.fences);
  }

  /** Long records are rare, so it tries for one. */
  private long pickExtent(TreeBytes of) {
    long[] extents = of.extents(pickRecord(of));
    for (int tries = random.nextInt(60); tries > 0 && extents.length < 3; tries--) {
      extents = of.extents(pickRecord(of));
    }
    return pick(extents);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static boolean isLive(PoolBytes pool, long slot) {
    return (pool.get(slot) & TreeBytes.STATUS) == TreeBytes.LIVE;
  }
}
