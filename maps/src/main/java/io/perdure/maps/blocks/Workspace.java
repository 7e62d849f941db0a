package io.perdure.maps.blocks;

import io.perdure.runtime.Guard;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** What a guard keeps on the Java heap, so that operations on one key allocate nothing. */
final class Workspace {
  final LeafWalk walk = new LeafWalk();
  final CRC32C checksum = new CRC32C();

  private @Nullable Rebuild rebuild;

  static Workspace of(Guard guard) {
    if (guard.workspace instanceof Workspace kept) {
      return kept;
    }
    Workspace made = new Workspace();
    guard.workspace = made;
    return made;
  }

  /** It serves for one leaf at a time. Larger jobs make their own, whose arrays are not kept. */
  Rebuild rebuild() {
    if (rebuild == null) {
      rebuild = new Rebuild();
    }
    return rebuild;
  }
}
