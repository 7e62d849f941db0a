package io.perdure.store;

import io.perdure.store.internal.Compound;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The codec of a tuple or a record. {@link Compound} lays out the bytes of its components. */
final class CompoundCodec<T> extends Codecs.Described<T> {
  private final Compound layout;
  private final List<Codec<?>> codecs;
  private final Function<T, @Nullable Object[]> takeApart;
  private final Function<@Nullable Object[], T> putTogether;

  /** A tuple has no names. A record has, and its accessors and constructor are a user's code. */
  CompoundCodec(
      List<String> names,
      List<Codec<?>> codecs,
      Function<T, @Nullable Object[]> takeApart,
      Function<@Nullable Object[], T> putTogether) {
    super(
        new Compound(names, codecs.stream().map(Codecs::schemaOf).toList()),
        names.isEmpty() && codecs.stream().allMatch(Codecs::isOwn));
    this.layout = (Compound) schema;
    this.codecs = codecs;
    this.takeApart = takeApart;
    this.putTogether = putTogether;
  }

  static Codec<Tuple> ofTuples(List<Codec<?>> codecs) {
    if (codecs.isEmpty()) {
      throw new IllegalArgumentException("a tuple needs the codec of at least one component");
    }
    return new CompoundCodec<>(List.of(), codecs, Tuple::components, Tuple::of);
  }

  @Override
  public byte[] encode(T object) {
    @Nullable Object[] components = takeApart.apply(object);
    if (components.length < codecs.size()) {
      throw wrongCount(components);
    }
    return encodeFirst(components);
  }

  /** As {@link #encode}, but a tuple may lack its last components. */
  byte[] encodeBound(T object) {
    return encodeFirst(takeApart.apply(object));
  }

  /** The bytes with which just those keys begin that have these first components. */
  byte[] encodeFirst(@Nullable Object[] components) {
    if (components.length > codecs.size()) {
      throw wrongCount(components);
    }
    byte[][] parts = new byte[components.length][];
    for (int i = 0; i < parts.length; i++) {
      Object component = components[i];
      try {
        parts[i] = CodecMap.query(codecs.get(i), component);
      } catch (ClassCastException e) {
        ClassCastException clearer =
            new ClassCastException(
                "component %s of %s has the wrong type: %s"
                    .formatted(layout.nameOf(i), layout, e.getMessage()));
        clearer.initCause(e);
        throw clearer;
      }
    }
    return layout.join(parts);
  }

  @Override
  public T decode(byte[] bytes) {
    byte[][] parts = layout.split(bytes);
    @Nullable Object[] components = new Object[parts.length];
    for (int i = 0; i < parts.length; i++) {
      components[i] = parts[i] == null ? null : codecs.get(i).decode(parts[i]);
    }
    return putTogether.apply(components);
  }

  private IllegalArgumentException wrongCount(@Nullable Object[] components) {
    return new IllegalArgumentException(
        "%s has %d components, not %d".formatted(layout, codecs.size(), components.length));
  }
}
