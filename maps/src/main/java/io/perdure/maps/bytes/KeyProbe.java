package io.perdure.maps.bytes;

import io.perdure.engine.structure.ByteMap;
import io.perdure.maps.records.Probe;
import io.perdure.maps.records.Records;
import io.perdure.runtime.Guard;

/** The probe of a lookup. Each guard keeps one, so that a lookup allocates nothing. */
@SuppressWarnings("NullAway.Init") // Each use starts with of.
final class KeyProbe implements Probe {
  private final byte[] spare = new byte[ByteMap.MAX_KEY_BYTES];

  private Records records;
  private byte[] key;

  static KeyProbe of(Guard guard, Records records, byte[] key) {
    KeyProbe probe = guard.probe instanceof KeyProbe kept ? kept : new KeyProbe();
    guard.probe = probe;
    probe.records = records;
    probe.key = key;
    return probe;
  }

  @Override
  public boolean hasKey(long record) {
    return records.hasKey(record, key, spare);
  }

  @Override
  public boolean accepts(long record) {
    return true;
  }

  @Override
  public void replacing(Guard guard, long record) {
    throw new IllegalStateException("a lookup replaces nothing");
  }
}
