package io.perdure.store.internal;

import io.perdure.DamagedPoolException;
import io.perdure.PerdureException;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.ByteMap;
import io.perdure.runtime.format.CodecNames;

/**
 * Decides whether codecs may open a map, and what the map then records.
 *
 * <p>Release 1.0 had {@code bytes}, {@code string} and users' codecs without a name, and let a
 * program mix them at will. So none of those is refused by a map that records another of them.
 */
public final class CodecCheck {
  private final ByteMap map;

  private CodecCheck(ByteMap map) {
    this.map = map;
  }

  /** Throws if a codec would misread the map. Else it durably records what is new in the names. */
  public static void admit(Engine engine, ByteMap map, Schema keys, Schema values) {
    if (keys.equals(Schema.Plain.BYTES) && values.equals(Schema.Plain.BYTES) && isDamaged(map)) {
      return;
    }
    CodecCheck check = new CodecCheck(map);
    engine.updateCodecNames(
        map,
        recorded ->
            new CodecNames(
                check.nameFor("keys", recorded.keys(), keys),
                check.nameFor("values", recorded.values(), values)));
  }

  /** Parses a name from a pool, which a later release may have written. */
  static Schema parseRecorded(String map, String name) {
    try {
      return Schema.parse(name);
    } catch (IllegalArgumentException e) {
      throw new PerdureException(
          "'%s' records the codec %s, which this Perdure does not know: upgrade Perdure"
              .formatted(map, name),
          e);
    }
  }

  /** Returns what is to be recorded from now on. */
  private String nameFor(String role, String recorded, Schema given) {
    String name = given.toString();
    if (name.equals(recorded)) {
      return recorded;
    }
    if (recorded.isEmpty()) {
      // Entries from before names were recorded are strings or a user's. To record anything else
      // for them would let one wrong opening lock the right codec out.
      boolean plausible = given.equals(Schema.Plain.STRING) || given instanceof Schema.Custom;
      return plausible || isEmpty() ? name : recorded;
    }
    if (saysNothing(given)) {
      return recorded;
    }
    Schema old = parseRecorded(map.entry().name(), recorded);
    if (saysNothing(old)) {
      if (given instanceof Schema.Custom || isEmpty()) {
        return name;
      }
      if (given.equals(Schema.Plain.STRING)) {
        return recorded;
      }
    }
    Schema merged = old.merge(given);
    if (merged == null) {
      throw new PerdureException(
          ("the %s of '%s' are recorded as %s, which %s would misread: open it with the codec that"
                  + " wrote it, or with Codec.bytes(). To change the codec, copy the entries to a"
                  + " new map and drop this one%s")
              .formatted(role, map.entry().name(), recorded, name, hint(old, given)));
    }
    return merged.toString();
  }

  private static String hint(Schema old, Schema given) {
    if (old instanceof Compound was && given instanceof Compound now) {
      for (int i = 0; i < Math.min(was.parts().size(), now.parts().size()); i++) {
        if (!was.nameOf(i).equals(now.nameOf(i))
            || was.parts().get(i).merge(now.parts().get(i)) == null) {
          return ". The first component that differs is '%s'%s"
              .formatted(was.nameOf(i), hint(was.parts().get(i), now.parts().get(i)));
        }
      }
      return ". Components cannot be added or removed";
    }
    return old instanceof Schema.Constants && given instanceof Schema.Constants
        ? ". An enum may gain constants only at its end"
        : "";
  }

  /** Whether a name leaves open what the bytes mean. */
  private static boolean saysNothing(Schema schema) {
    return schema.equals(Schema.Plain.BYTES) || schema.equals(Schema.Custom.UNNAMED);
  }

  /** Whether the recorded names are damaged, which does not keep the bytes from being read. */
  private static boolean isDamaged(ByteMap map) {
    try {
      map.pool().image().catalog().codecs().get(map.entry());
      return false;
    } catch (DamagedPoolException e) {
      return true;
    }
  }

  /** A damaged entry is an entry, and is reported to whoever reads it. */
  private boolean isEmpty() {
    try {
      return !map.cursor(false).next();
    } catch (DamagedPoolException e) {
      return false;
    }
  }
}
