package io.perdure.store;

import io.perdure.store.internal.Scalar;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the codec of a record class from its components, by reflection. */
final class RecordCodecs<R> {
  private static final Map<Class<?>, Scalar> SCALARS =
      Map.ofEntries(
          Map.entry(byte[].class, Scalar.BYTES),
          Map.entry(String.class, Scalar.STRING),
          Map.entry(Boolean.class, Scalar.BOOLEAN),
          Map.entry(Byte.class, Scalar.BYTE),
          Map.entry(Short.class, Scalar.SHORT),
          Map.entry(Character.class, Scalar.CHAR),
          Map.entry(Integer.class, Scalar.INT),
          Map.entry(Long.class, Scalar.LONG),
          Map.entry(Float.class, Scalar.FLOAT),
          Map.entry(Double.class, Scalar.DOUBLE),
          Map.entry(UUID.class, Scalar.UUID),
          Map.entry(Instant.class, Scalar.INSTANT));

  private final Class<R> type;
  private final List<RecordComponent> components;
  private final List<Method> accessors;
  private final Constructor<R> constructor;

  private RecordCodecs(Class<R> type) {
    if (!type.isRecord() || type.getRecordComponents().length == 0) {
      throw new IllegalArgumentException(type.getName() + " is not a record with components");
    }
    this.type = type;
    this.components = List.of(type.getRecordComponents());
    this.accessors = components.stream().map(each -> opened(type, each.getAccessor())).toList();
    Class<?>[] types = components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new);
    try {
      this.constructor = opened(type, type.getDeclaredConstructor(types));
    } catch (NoSuchMethodException e) {
      throw new IllegalArgumentException(type.getName() + " has no canonical constructor", e);
    }
  }

  static <R> Codec<R> of(Class<R> type) {
    return new RecordCodecs<>(type).codec(List.of());
  }

  /** {@code around} has the records of which this one is a component. */
  private Codec<R> codec(List<Class<?>> around) {
    if (around.contains(type)) {
      throw new IllegalArgumentException(
          type.getName() + " contains itself: write a codec of your own for it");
    }
    List<Class<?>> path = Stream.concat(around.stream(), Stream.of(type)).toList();
    List<Codec<?>> codecs = new ArrayList<>();
    components.forEach(component -> codecs.add(codecOf(component, path)));
    List<String> names = components.stream().map(RecordComponent::getName).toList();
    return new CompoundCodec<>(names, codecs, this::takeApart, this::putTogether);
  }

  private Codec<?> codecOf(RecordComponent component, List<Class<?>> path) {
    Class<?> boxed = MethodType.methodType(component.getType()).wrap().returnType();
    Scalar scalar = SCALARS.get(boxed);
    if (scalar != null) {
      return new Codecs.OfScalar<>(scalar, boxed);
    }
    if (boxed.isEnum()) {
      return Codecs.ofEnum(boxed);
    }
    if (boxed.isRecord()) {
      return new RecordCodecs<>(boxed).codec(path);
    }
    throw new IllegalArgumentException(
        ("the component '%s' of %s is a %s, and only primitives, their boxes, String, byte[], UUID,"
                + " Instant, enums and records can be stored: change it, or write a codec of your"
                + " own")
            .formatted(
                component.getName(), type.getName(), component.getGenericType().getTypeName()));
  }

  private @Nullable Object[] takeApart(R record) {
    R checked = type.cast(record);
    @Nullable Object[] values = new Object[accessors.size()];
    try {
      for (int i = 0; i < values.length; i++) {
        values[i] = accessors.get(i).invoke(checked);
      }
    } catch (ReflectiveOperationException e) {
      throw unwrapped(e);
    }
    return values;
  }

  private R putTogether(@Nullable Object[] values) {
    for (int i = 0; i < values.length; i++) {
      if (values[i] == null && components.get(i).getType().isPrimitive()) {
        throw new IllegalArgumentException(
            "the stored component '%s' is null, but in %s it is a primitive: declare it as a box"
                .formatted(components.get(i).getName(), type.getName()));
      }
    }
    try {
      return constructor.newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw unwrapped(e);
    }
  }

  /** What the record's own code throws reaches the caller as it is. */
  private RuntimeException unwrapped(ReflectiveOperationException failure) {
    Throwable cause = failure instanceof InvocationTargetException ? failure.getCause() : failure;
    if (cause instanceof Error error) {
      throw error;
    }
    return cause instanceof RuntimeException unchecked
        ? unchecked
        : new IllegalStateException("cannot call " + type.getName(), cause);
  }

  private static <M extends AccessibleObject> M opened(Class<?> type, M member) {
    if (!member.trySetAccessible()) {
      throw new IllegalArgumentException(
          ("Perdure cannot reach %s: add `opens %s to io.perdure.store;` to the declaration of %s,"
                  + " or make the record public in an exported package")
              .formatted(type.getName(), type.getPackageName(), type.getModule()));
    }
    return member;
  }
}
