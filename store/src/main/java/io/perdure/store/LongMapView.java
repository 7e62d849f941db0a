package io.perdure.store;

import io.perdure.engine.structure.LongBatch;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.maps.blocks.TxView;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/** A map of longs as a {@link ConcurrentMap}, whose default methods make the compound updates. */
final class LongMapView extends MapView<Long, Long> {
  private final LongMap map;

  LongMapView(LongMap map) {
    super(new LongRows(map));
    this.map = map;
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return get(key) != null;
  }

  @Override
  public @Nullable Long get(@Nullable Object key) {
    ResultForm result = new ResultForm();
    if (key instanceof Long number) {
      map.get(number, result, 0);
    }
    return result.orNull();
  }

  @Override
  public @Nullable Long put(Long key, Long value) {
    return update(Op.PUT, key, 0, value);
  }

  @Override
  public @Nullable Long putIfAbsent(Long key, Long value) {
    return update(Op.INSERT, key, 0, value);
  }

  @Override
  public @Nullable Long replace(Long key, Long value) {
    return update(Op.REPLACE, key, 0, value);
  }

  @Override
  public boolean replace(Long key, Long expected, Long value) {
    return update(Op.REPLACE_IF, key, expected, value) != null;
  }

  @Override
  public @Nullable Long remove(@Nullable Object key) {
    return key instanceof Long number ? update(Op.REMOVE, number, 0, 0) : null;
  }

  @Override
  public boolean remove(@Nullable Object key, @Nullable Object value) {
    return key instanceof Long number
        && value instanceof Long expected
        && update(Op.REMOVE_IF, number, expected, 0) != null;
  }

  @Override
  boolean removeKey(@Nullable Object key) {
    return remove(key) != null;
  }

  @Override
  public void putAll(Map<? extends Long, ? extends Long> others) {
    LongBatch batch = new LongBatch(map);
    putEach(others, batch::put, batch::flush);
  }

  @Override
  @Nullable Long getIn(TxView view, Long key) {
    return view.get(map, key);
  }

  @Override
  boolean containsKeyIn(TxView view, Long key) {
    return view.get(map, key) != null;
  }

  @Override
  void putIn(TxView view, Long key, Long value) {
    view.put(map, key, value);
  }

  @Override
  void removeIn(TxView view, Long key) {
    view.remove(map, key);
  }

  @Override
  void store(Long key, Long value) {
    map.hits(Op.PUT, key, value);
  }

  private @Nullable Long update(Op op, long key, long expected, long value) {
    ResultForm result = new ResultForm();
    map.update(op, key, expected, value, result, 0);
    return result.orNull();
  }
}
