package io.perdure.checker.model;

import io.perdure.Durability;
import io.perdure.engine.type.StructureType;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.format.Sealed;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The pool that a case runs in.
 *
 * @param grows whether it starts too small and grows by itself; if not, its size is fixed
 * @param mode one of {@link #MODES}
 * @param log the size of its log, if its mode has one
 * @param overEarlier whether it is made over an {@code EarlierPool}; if not, over zeros
 * @param largeChunks whether a chunk has sixteen lines; if not, it has four
 * @param spareLines its room beyond that for about a dozen keys
 * @param keys how many keys the calls use in each structure; an even number
 * @param neighbour the type of a second structure that holds keys, if there is one
 */
public record Setup(
    boolean grows,
    Durability mode,
    LogSize log,
    boolean overEarlier,
    boolean largeChunks,
    int spareLines,
    int keys,
    @Nullable StructureType<?> neighbour) {
  public static final int MOST_SPARE_LINES = 256;
  public static final List<Durability> UNLOGGED = List.of(Durability.PMEM, Durability.PROCESS);
  public static final List<Durability> LOGGED = List.of(Durability.SYNC, Durability.BUFFERED);
  public static final List<Durability> MODES =
      Stream.concat(UNLOGGED.stream(), LOGGED.stream()).toList();
  public static final Setup PLAIN =
      new Setup(false, Durability.PMEM, LogSize.TINY, true, false, 0, Keys.FEW, null);

  /**
   * Draws a pool for a structure of this type, from one that is soon full to one with room.
   *
   * @param modes {@link #UNLOGGED}, {@link #LOGGED}, or one mode
   */
  public static Setup draw(
      SplittableRandom random, StructureType<?> type, Scale scale, List<Durability> modes) {
    boolean grows = random.nextInt(6) == 0;
    boolean logged = LOGGED.containsAll(modes);
    Durability mode = random.nextInt(logged ? 2 : 16) != 0 ? modes.getFirst() : modes.getLast();
    LogSize log = logged ? LogSize.ALL.get(random.nextInt(LogSize.ALL.size())) : PLAIN.log;
    // In small chunks a leaf is replaced at every other insert, which hides the races within it.
    boolean largeLeaves = type.usesBlocks() && !logged && random.nextInt(4) == 0;
    if (scale == Scale.MINIMAL) {
      return new Setup(grows, mode, log, true, largeLeaves, largeLeaves ? 32 : 0, Keys.FEW, null);
    }
    int keys =
        scale == Scale.SMALL
            ? Keys.FEW * (random.nextInt(4) == 0 ? 2 : 1)
            : List.of(24, 40, Keys.MOST).get(random.nextInt(3));
    List<StructureType<?>> types = StructureTypes.all();
    StructureType<?> other = random.nextBoolean() ? type : types.get(random.nextInt(types.size()));
    StructureType<?> neighbour = random.nextInt(3) == 0 ? other : null;
    int linesPerKey = linesPerKey(type) + (neighbour == null ? 0 : linesPerKey(neighbour));
    int spareLines = random.nextInt(4) == 0 ? 0 : random.nextInt(keys * linesPerKey * 3 / 2);
    return new Setup(
        grows,
        mode,
        log,
        true,
        largeLeaves || random.nextInt(8) == 0,
        Math.min(spareLines, MOST_SPARE_LINES),
        keys,
        neighbour);
  }

  /** The same pool with another neighbour or with none, and with more room. */
  public Setup beside(@Nullable StructureType<?> other, int moreLines) {
    int lines = Math.min(spareLines + moreLines, MOST_SPARE_LINES);
    return new Setup(grows, mode, log, overEarlier, largeChunks, lines, keys, other);
  }

  /** The same pool, for calls that use so many keys in each structure. */
  public Setup withKeys(int count) {
    return new Setup(grows, mode, log, overEarlier, largeChunks, spareLines, count, neighbour);
  }

  /** Whether the pool is a file on a disk, which has a log while it is open. */
  public boolean isLogged() {
    return mode == Durability.SYNC || mode == Durability.BUFFERED;
  }

  /** Whether a flush does anything, and so whether an open pool survives the loss of power. */
  public boolean flushes() {
    return mode != Durability.PROCESS;
  }

  public int structures() {
    return neighbour == null ? 1 : 2;
  }

  /** Whether calls may use the key with this number. */
  public boolean has(int key) {
    return Keys.structure(key) < structures() && key % Keys.MOST < keys;
  }

  /** Setups that are simpler than this one, or equal to it. */
  public List<Setup> simpler() {
    return List.of(
        PLAIN,
        new Setup(
            false,
            flushes() ? mode : PLAIN.mode,
            log,
            overEarlier,
            largeChunks,
            spareLines,
            keys,
            neighbour),
        beside(null, 0));
  }

  /** Unlike {@link #hashCode}, it is long enough to stand for the setup. */
  public long hash() {
    int flags = (grows ? 1 : 0) | (overEarlier ? 2 : 0) | (largeChunks ? 4 : 0);
    flags |= MODES.indexOf(mode) << 3 | LogSize.ALL.indexOf(log) << 5;
    long type = neighbour == null ? 0 : neighbour.code();
    return Sealed.mix(type << 32 | (long) spareLines << 16 | (long) keys << 8 | flags);
  }

  /** What sets it apart, for the heading of a report. */
  public List<String> remarks() {
    List<String> remarks = new ArrayList<>();
    if (!overEarlier) {
      remarks.add("while the checker fills its first pool");
    }
    if (neighbour != null) {
      remarks.add("beside " + neighbour.describe() + " whose keys have a prime");
    }
    if (grows) {
      remarks.add("growing");
    }
    if (mode != PLAIN.mode) {
      remarks.add("in " + mode + " mode");
    }
    return remarks;
  }

  private static int linesPerKey(StructureType<?> type) {
    return type.linesFor(1) - type.linesFor(0);
  }
}
