package io.perdure.lab.bench;

import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.RedundancyCounter;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Memory;
import io.perdure.spi.Region;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.EnumMap;
import java.util.Map;

/** Books each redundant psync, and each duplicate one, to what its thread was doing. */
final class Redundancy extends ForwardingMemory {
  enum Doing {
    SEARCH,
    UPDATE,
    ALLOCATION
  }

  @SuppressWarnings("ThreadLocalUsage") // There is one instance in a measuring JVM.
  private final ThreadLocal<Doing> doing = ThreadLocal.withInitial(() -> Doing.ALLOCATION);

  private final RedundancyCounter counter;

  // Guarded by the counter.
  private final Map<Doing, Long> redundant = new EnumMap<>(Doing.class);
  private final Map<Doing, Long> duplicate = new EnumMap<>(Doing.class);

  private Redundancy(RedundancyCounter counter) {
    super(counter);
    this.counter = counter;
  }

  static Redundancy watch(Memory memory) {
    return new Redundancy(new RedundancyCounter(memory));
  }

  long redundant(Doing what) {
    synchronized (counter) {
      return redundant.getOrDefault(what, 0L);
    }
  }

  long duplicate(Doing what) {
    synchronized (counter) {
      return duplicate.getOrDefault(what, 0L);
    }
  }

  @Override
  public void drain() {
    synchronized (counter) {
      long redundantBefore = counter.redundantPsyncs();
      long duplicateBefore = counter.duplicatePsyncs();
      super.drain();
      redundant.merge(doing.get(), counter.redundantPsyncs() - redundantBefore, Long::sum);
      duplicate.merge(doing.get(), counter.duplicatePsyncs() - duplicateBefore, Long::sum);
    }
  }

  MeasuredSet label(MeasuredSet set) {
    return new MeasuredSet() {
      @Override
      public boolean contains(long key) {
        doing.set(Doing.SEARCH);
        return set.contains(key);
      }

      @Override
      public boolean insert(long key) {
        doing.set(Doing.UPDATE);
        return set.insert(key);
      }

      @Override
      public boolean remove(long key) {
        doing.set(Doing.UPDATE);
        return set.remove(key);
      }
    };
  }

  AllocatorProvider label(AllocatorProvider provider) {
    return new AllocatorProvider() {
      @Override
      public String name() {
        return provider.name();
      }

      @Override
      public Allocator open(Region region) {
        return label(provider.open(region));
      }
    };
  }

  private Allocator label(Allocator allocator) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          Doing outer = doing.get();
          doing.set(Doing.ALLOCATION);
          try {
            return method.invoke(allocator, arguments);
          } catch (InvocationTargetException e) {
            throw e.getTargetException();
          } finally {
            doing.set(outer);
          }
        };
    return (Allocator)
        Proxy.newProxyInstance(
            Allocator.class.getClassLoader(), new Class<?>[] {Allocator.class}, handler);
  }
}
