package io.perdure.examples.allocator;

import io.perdure.check.CheckResult;
import io.perdure.check.CrashChecker;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.nio.file.Path;

/** Makes a pool with {@link NextFitAllocator}, and puts the allocator through simulated crashes. */
public final class AllocatorDemo {
  private AllocatorDemo() {}

  /** Takes the path of a new pool. */
  public static void main(String[] args) {
    Path pool = Path.of(args[0]);
    try (Store store = Store.create(pool, StoreOptions.defaults().allocator("next-fit"))) {
      DurableLongMap squares = store.hashMap("squares");
      for (long number = 1; number <= 100; number++) {
        squares.put(number, number * number);
      }
    }

    // The pool records the name of its allocator, so opening needs no option.
    try (Store store = Store.open(pool)) {
      System.out.println("12 squared is " + store.hashMap("squares").get(12));
    }

    CheckResult result =
        CrashChecker.ofHashMap().allocator(new NextFitAllocator.Provider()).run(20);
    System.out.println(
        "the crash checker found " + result.violation().map(Object::toString).orElse("no fault"));
  }
}
