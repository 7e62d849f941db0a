package io.perdure.engine;

import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Cursor;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.engine.structure.Structure;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the keys of a pool held before the first transaction that wrote them during a backup. The
 * backup puts these over what it has copied, which leaves all those transactions out. They are kept
 * in the copy, in two further maps for each map, so they take no room on the Java heap.
 *
 * <p>A commit hands its old values in before it takes effect. So the first value that arrives for a
 * key is from before all of them, and so is an absence that arrives while there is no value.
 */
public final class PreImages {
  private record Kept(Structure values, Structure absent) {}

  private final Engine source;
  private final Engine target;
  private final Map<Structure, Kept> maps = new ConcurrentHashMap<>();

  /** What has gone wrong in the copy. It fails the backup, and not the transaction. */
  private volatile @Nullable RuntimeException failure;

  PreImages(Engine source, Engine target) {
    this.source = source;
    this.target = target;
  }

  /** Takes the value of a key, or null for its absence. The caller holds a guard of the source. */
  public void keep(LongMap map, long key, @Nullable Long value) {
    keep(
        map,
        kept -> {
          LongMap values = (LongMap) kept.values();
          if (value != null) {
            values.hits(Op.INSERT, key, value);
          } else if (values.get(key, ResultForm.HIT, 0) == 0) {
            ((LongMap) kept.absent()).hits(Op.INSERT, key, 0);
          }
        });
  }

  /** As {@link #keep(LongMap, long, Long)}, for bytes. */
  public void keep(ByteMap map, byte[] key, byte @Nullable [] value) {
    keep(
        map,
        kept -> {
          ByteMap values = (ByteMap) kept.values();
          if (value != null) {
            values.update(Op.INSERT, key, null, value, false);
          } else if (values.get(key, false) == null) {
            ((ByteMap) kept.absent()).update(Op.INSERT, key, null, ByteMap.UNREAD, false);
          }
        });
  }

  /**
   * Puts the old values in place, once no more can arrive, and gives their room back.
   *
   * @param copied the structures of the source that the target has a copy of
   */
  void restore(Set<Structure> copied) {
    RuntimeException cause = failure;
    if (cause != null) {
      throw cause;
    }
    maps.forEach(
        (map, kept) -> {
          if (copied.contains(map)) {
            restore(kept, Objects.requireNonNull(target.find(map.entry().name())).structure());
          }
          target.drop(kept.values().entry().name());
          target.drop(kept.absent().entry().name());
        });
    if (!maps.isEmpty()) {
      target.compact();
    }
  }

  private static void restore(Kept kept, Structure copy) {
    if (copy instanceof LongMap longs) {
      ((LongMap) kept.values()).copyTo(longs);
      for (Cursor cursor = new Cursor((LongMap) kept.absent()); cursor.next(); ) {
        longs.hits(Op.REMOVE, cursor.key(), 0);
      }
    } else if (copy instanceof ByteMap bytes) {
      ((ByteMap) kept.values()).copyTo(bytes);
      for (ByteCursor cursor = ((ByteMap) kept.absent()).cursor(false); cursor.next(); ) {
        bytes.update(Op.REMOVE, cursor.key(), null, null, false);
      }
    }
  }

  private void keep(Structure map, Consumer<Kept> action) {
    try {
      if (failure == null) {
        action.accept(maps.computeIfAbsent(map, _ -> new Kept(spare(map), spare(map))));
      }
    } catch (RuntimeException e) {
      failure = e;
    }
  }

  /** Makes a map of the same type in the copy, under a name that no other has. */
  private Structure spare(Structure like) {
    return target.findOrCreate(UUID.randomUUID().toString(), source.typeOf(like.entry()));
  }
}
