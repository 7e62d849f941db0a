package io.perdure.lists.maps;

/** A map under a {@link HashIndex}. */
public interface Hashed {
  HashIndex index();
}
