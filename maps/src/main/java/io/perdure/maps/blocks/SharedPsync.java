package io.perdure.maps.blocks;

import io.perdure.engine.structure.Op;
import io.perdure.runtime.Guard;

/** Updates of a tree's slots under one guard, which become durable together. */
final class SharedPsync {
  private final BlockTree tree;
  private final Guard guard;

  /** The slots that are flushed and not yet drained, each followed by the state it was left in. */
  private final LongList flushed = new LongList();

  private final LongList replaced = new LongList();

  SharedPsync(BlockTree tree, Guard guard) {
    this.tree = tree;
    this.guard = guard;
  }

  /** As {@link BlockTree#change}, for the key of an item whose word is the new value. */
  BlockTree.Result change(Op op, Items items, int index, long expected, boolean planned) {
    byte[] key = tree.layout.hasRecords ? tree.layout.key(items, index) : null;
    BlockTree.Result result =
        tree.change(
            guard, op, items.orders[index], key, expected, items.words[index], null, planned);
    if (guard.nodeToPersist != 0) {
      tree.flush(guard.nodeToPersist);
      flushed.add(guard.nodeToPersist);
      flushed.add(guard.stateToPersist);
      if (result == BlockTree.Result.HIT && key != null) {
        replaced.add(guard.value);
      }
    }
    return result;
  }

  /** Makes the updates so far durable, and retires the records that they replaced. */
  void finish() {
    if (flushed.size() > 0) {
      tree.drain(guard);
    }
    for (int i = 0; i < flushed.size(); i += 2) {
      tree.letGo(flushed.get(i), flushed.get(i + 1));
    }
    for (int i = 0; i < replaced.size(); i++) {
      tree.layout.records.forEachExtent(replaced.get(i), guard.lines::retire);
    }
    flushed.clear();
    replaced.clear();
  }
}
