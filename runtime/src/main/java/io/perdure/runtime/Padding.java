package io.perdure.runtime;

/**
 * Keeps a subclass's fields off the cache line of the object before it. The garbage collector packs
 * the objects of different slots side by side, and each is written by a different core.
 */
@SuppressWarnings("unused")
public abstract class Padding {
  private long pad0, pad1, pad2, pad3, pad4, pad5, pad6, pad7;

  protected Padding() {}
}
