package io.perdure.maps.entries;

import io.perdure.DamagedPoolException;
import io.perdure.engine.nodes.Link;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.structure.Visitor;
import io.perdure.maps.records.Probe;
import io.perdure.runtime.Guard;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import org.jspecify.annotations.Nullable;

/**
 * The durable list under every map: Link-Free, extended so that a value can change. Its links are
 * in the pool, so a clean pool opens without a rebuild, but nobody flushes them, so an index may
 * rearrange them for free and many updates can share one fence.
 *
 * <pre>
 *   insert    1. fill as pending   2. link   3. CAS to live, dirty   4. psync   5. CAS dirty away
 *   replace   1. DWCAS value and state, dirty                        2. psync   3. CAS dirty away
 *   remove    1. DWCAS state to deleted, dirty      2. psync   3. CAS dirty away   4. mark, unlink
 * </pre>
 *
 * An update linearizes at the step that makes the state dirty, and its critical persistence event
 * is the next write-back of that line. Whoever answers from a dirty state persists it first. An
 * update may overwrite one unpersisted, since its own psync is of the same line. A node is marked
 * only once its deletion is durable, so absence never needs a psync, and the medium never holds two
 * live entries for a key. The version in the state makes a late step 5 fail.
 *
 * <p>Entries may share an order if a {@link Probe} tells them apart. A new one always goes first
 * among its equals, so two inserts of one key contend for one link.
 */
public final class EntryList {
  private static final long LONG_WALK = 8;

  private final Memory memory;
  private final CatalogEntry entry;
  private final Index index;
  private final Size size;

  public EntryList(Memory memory, CatalogEntry entry, Index index, Size size) {
    this.memory = memory;
    this.entry = entry;
    this.index = index;
    this.size = size;
  }

  /** Whether the key is present; if so, its value is left in the guard. */
  public boolean get(Guard guard, long order, @Nullable Probe probe) {
    long node = match(seek(guard, order), order, probe);
    return node != 0 && Entry.isLive(read(guard, node));
  }

  /** Applies an update durably, and tells whether it hit. */
  public boolean update(
      Guard guard, Op op, long order, long key, long expected, long value, @Nullable Probe probe) {
    boolean hit = change(guard, op, order, key, expected, value, probe);
    persist(guard, guard.nodeToPersist, guard.stateToPersist);
    return hit;
  }

  /**
   * Applies an update, and tells whether it hit. It is not durable until the caller has persisted
   * the guard's {@code nodeToPersist} in its {@code stateToPersist}.
   */
  boolean change(
      Guard guard, Op op, long order, long key, long expected, long value, @Nullable Probe probe) {
    long fresh = 0;
    while (true) {
      long node = match(find(guard, order, false), order, probe);
      if (node == 0 && !op.adds()) {
        return leaveToPersist(guard, 0, 0, false);
      }
      if (node == 0) {
        fresh = fresh != 0 ? fresh : create(guard, order, key, value);
        memory.store(fresh + Node.NEXT, guard.link);
        if (memory.cas(guard.pred + Node.NEXT, guard.link, fresh)) {
          long state = activate(fresh);
          size.add(guard, 1);
          index.added(guard, order, fresh);
          return leaveToPersist(guard, fresh, state, false);
        }
        continue;
      }
      long state = snapshot(guard, node);
      if (!Entry.isLive(state)) {
        mark(guard, node, state);
        continue;
      }
      long found = guard.value;
      boolean hit = probe == null ? !op.expects() || found == expected : probe.accepts(found);
      if (hit && op != Op.INSERT) {
        if (probe != null) {
          probe.replacing(guard, found);
        }
        if (op.removes()) {
          guard.lines.removing(node);
        }
        long changed = Entry.changed(state, op.removes() ? Entry.DELETED : Entry.LIVE);
        // Linearization point of a replace or a remove.
        if (!memory.dwcas(node + Node.VALUE, found, state, op.removes() ? found : value, changed)) {
          continue;
        }
        if (op.removes()) {
          finishRemove(guard, node, order, changed);
          return leaveToPersist(guard, 0, 0, true);
        }
        state = changed;
      }
      if (fresh != 0) {
        guard.lines.discard(fresh);
      }
      return leaveToPersist(guard, node, state, hit);
    }
  }

  /** Starts to persist a node's state if it is dirty, and tells whether it is. */
  boolean flush(long node, long state) {
    if (!Entry.isDirty(state)) {
      return false;
    }
    // Else a crash could undo an update that has returned, or that someone has answered from.
    memory.flush(node);
    return true;
  }

  /** Records that a state has been flushed and drained, if it is still the node's. */
  void confirm(long node, long state) {
    memory.cas(node + Node.STATE, state, state & ~Entry.DIRTY);
  }

  /** Visits the durable entries from an order on. */
  public void scan(Guard guard, long from, Visitor visitor) {
    long node = seek(guard, from);
    long link = node != 0 ? node : guard.link;
    for (long fuel = Structure.fuel(memory); link != Link.TAIL; fuel--) {
      long cell = HashIndex.isBucket(link) ? index.bucketCell(link) : Link.target(link);
      if (fuel == 0) {
        throw cycle(cell);
      }
      if (!HashIndex.isBucket(link)
          && Entry.isLive(read(guard, cell))
          && !visitor.visit(order(cell), memory.load(cell + Entry.USER_KEY), guard.value)) {
        return;
      }
      link = memory.load(cell + Node.NEXT) & ~Link.MARK;
    }
  }

  /**
   * Returns the entry with the least order at or above this one, or with the greatest at or below
   * it; 0 if there is none. It linearizes when the link across the gap is read again, between two
   * equal reads of the entry's state. The value is left in the guard. The list must have no
   * buckets.
   */
  public long nearest(Guard guard, long order, boolean above) {
    while (true) {
      long curr = find(guard, order, !above);
      long pred = guard.pred;
      long link = guard.link;
      long node = above ? curr : pred;
      if (node == Link.TAIL || node == entry.head()) {
        return 0;
      }
      long state = read(guard, node);
      if (!Entry.isLive(state)) {
        mark(guard, node, state);
      } else if (memory.load(pred + Node.NEXT) == link
          && memory.load(node + Node.VALUE) == guard.value
          && (memory.load(node + Node.STATE) | Entry.DIRTY) == (state | Entry.DIRTY)) {
        return node;
      }
    }
  }

  /** Links a bucket's cell into the list. Nobody else writes to the cell until it is linked. */
  void linkBucket(Guard guard, long cell, long bucketLink) {
    do {
      find(guard, HashIndex.order(bucketLink), false);
      memory.store(cell, guard.link);
    } while (!memory.cas(guard.pred + Node.NEXT, guard.link, bucketLink));
  }

  /**
   * Stops before the first entry whose order is at least this one, or above it if {@code past}, and
   * returns it; 0 if a later bucket or the tail comes first. The cell before and its link are left
   * in the guard. It unlinks the marked nodes on its way.
   */
  private long find(Guard guard, long order, boolean past) {
    restart:
    while (true) {
      long start = index.start(guard, order, past);
      long pred = start;
      long link = memory.load(pred + Node.NEXT);
      if (Link.isMarked(link)) {
        if (pred == entry.head() || !index.startsAtEntries()) {
          throw entry.damaged("the head or a bucket is marked", pred);
        }
        checkDeleted(pred);
        continue;
      }
      long hops = 0;
      long curr = 0;
      for (long fuel = Structure.fuel(memory); link != Link.TAIL; fuel--) {
        boolean bucket = HashIndex.isBucket(link);
        if (bucket && HashIndex.order(link) > order) {
          break;
        }
        long cell = bucket ? index.bucketCell(link) : Link.target(link);
        long next = memory.follow(cell + Node.NEXT);
        if (fuel == 0) {
          throw cycle(cell);
        } else if (Link.isMarked(next)) {
          checkDeleted(cell);
          if (!memory.cas(pred + Node.NEXT, link, next & ~Link.MARK)) {
            continue restart;
          }
          link = next & ~Link.MARK;
          continue;
        } else if (!bucket && (past ? order(cell) > order : order(cell) >= order)) {
          curr = cell;
          break;
        }
        if (!bucket) {
          checkOwned(cell, memory.follow(cell + Node.STATE));
        }
        pred = cell;
        link = next;
        hops++;
      }
      if (hops > LONG_WALK) {
        index.lagged(guard, start, hops);
      }
      guard.pred = pred;
      guard.link = link;
      guard.hops = hops;
      return curr;
    }
  }

  /** As {@link #find}, but it passes marked nodes, and leaves only the last link in the guard. */
  private long seek(Guard guard, long order) {
    long start = index.start(guard, order, true);
    if (index.startsAtEntries() && start != entry.head() && order(start) == order) {
      return start;
    }
    long link = memory.load(start + Node.NEXT) & ~Link.MARK;
    long fuel = Structure.fuel(memory);
    long hops = 0;
    long curr = 0;
    for (; link != Link.TAIL; hops++) {
      long cell;
      if (HashIndex.isBucket(link)) {
        if (HashIndex.order(link) > order) {
          break;
        }
        cell = index.bucketCell(link);
      } else {
        cell = Link.target(link);
        if (order(cell) >= order) {
          curr = cell;
          break;
        }
      }
      if (hops == fuel) {
        throw cycle(cell);
      }
      link = memory.follow(cell + Node.NEXT) & ~Link.MARK;
    }
    if (hops > LONG_WALK) {
      index.lagged(guard, start, hops);
    }
    guard.link = link;
    return curr;
  }

  /** The entry for the key, among those of its order that start at {@code first}; or 0. */
  private long match(long first, long order, @Nullable Probe probe) {
    long node = first;
    for (long fuel = Structure.fuel(memory); node != 0 && order(node) == order; fuel--) {
      if (probe == null) {
        return node;
      }
      long next = memory.load(node + Node.NEXT);
      if (fuel == 0) {
        throw cycle(node);
      }
      if (Link.isMarked(next)) {
        checkDeleted(node);
      } else if (probe.hasKey(memory.load(node + Node.VALUE))) {
        return node;
      }
      node = HashIndex.isBucket(next) ? 0 : Link.target(next);
    }
    return 0;
  }

  /**
   * Returns a durable state of a linked node, and leaves the value that goes with it in the guard.
   */
  long read(Guard guard, long node) {
    long state = snapshot(guard, node);
    persist(guard, node, state);
    return state;
  }

  /**
   * As {@link #read}, but the state may be dirty. The value is read first, so the state may belong
   * to a later one. If that state is live, the node held the value at some moment of this call, and
   * persisting the state covers the update that stored it.
   */
  private long snapshot(Guard guard, long node) {
    guard.value = memory.load(node + Node.VALUE);
    return activate(node);
  }

  /** Makes a linked node live if it is pending, and returns its state. */
  private long activate(long node) {
    long state = memory.load(node + Node.STATE);
    checkOwned(node, state);
    if (Entry.isPending(state)) {
      long live = Entry.changed(state, Entry.LIVE);
      // Linearization point of the insert, whoever takes it.
      return memory.cas(node + Node.STATE, state, live) ? live : memory.load(node + Node.STATE);
    }
    return state;
  }

  private void persist(Guard guard, long node, long state) {
    if (flush(node, state)) {
      guard.drain();
      confirm(node, state);
    }
  }

  /** Persists a node's deletion, and then marks it. */
  private void mark(Guard guard, long node, long state) {
    persist(guard, node, state);
    memory.setBits(node + Node.NEXT, Link.MARK);
  }

  private void finishRemove(Guard guard, long node, long order, long state) {
    mark(guard, node, state);
    size.add(guard, -1);
    long next = memory.load(node + Node.NEXT) & ~Link.MARK;
    if (guard.link != node || !memory.cas(guard.pred + Node.NEXT, node, next)) {
      find(guard, order, true);
    }
    index.removed(guard, order, node);
    guard.lines.retire(node);
  }

  private long create(Guard guard, long order, long key, long value) {
    long node = guard.lines.allocateNode();
    memory.store(node + Node.STATE, Node.ownedBy(entry.id()));
    memory.store(node + Entry.ORDER, order);
    memory.store(node + Entry.USER_KEY, key);
    memory.store(node + Node.VALUE, value);
    return node;
  }

  private static boolean leaveToPersist(Guard guard, long node, long state, boolean hit) {
    guard.nodeToPersist = node;
    guard.stateToPersist = state;
    return hit;
  }

  private long order(long node) {
    return memory.follow(node + Entry.ORDER);
  }

  private void checkOwned(long node, long state) {
    if (node % Memory.LINE != 0 || Node.owner(state) != entry.id()) {
      throw entry.damaged("a link leads to a line that is not one of its nodes", node);
    }
  }

  private void checkDeleted(long cell) {
    long state = memory.load((cell & -Memory.LINE) + Node.STATE);
    checkOwned(cell, state);
    if ((state & Entry.DELETED) == 0) {
      throw entry.damaged("a node is marked but not deleted", cell);
    }
  }

  private DamagedPoolException cycle(long cell) {
    return entry.damaged("the links form a cycle", cell);
  }
}
