package io.perdure.maps.blocks;

/** A map that is a {@link BlockTree}. */
interface BlockMap {
  BlockTree tree();
}
