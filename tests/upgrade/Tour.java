package app;

import io.perdure.Durability;
import io.perdure.check.CheckResult;
import io.perdure.check.CrashChecker;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.LongCursor;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The examples in the manual of release 1.0, as one program that scripts/test-upgrade compiles
 * against that release. Each run adds to what the one before has left in the working folder.
 */
public final class Tour {
  private static final Codec<BigInteger> NUMBERS =
      new Codec<>() {
        @Override
        public byte[] encode(BigInteger number) {
          return number.toByteArray();
        }

        @Override
        public BigInteger decode(byte[] bytes) {
          return new BigInteger(bytes);
        }
      };

  private Tour() {}

  public static void main(String[] arguments) throws Exception {
    Orders.main(arguments);

    Path pool = Path.of("tour.pool");
    Path copy = Path.of("tour.copy");
    StoreOptions options =
        StoreOptions.defaults().durability(Durability.SYNC).allocator("next-fit").maxSize(16 << 20);
    try (Store store = Store.openOrCreate(pool, options)) {
      update(store);
      Files.deleteIfExists(copy);
      store.backup(copy);
    }
    System.out.println(Store.check(pool) + " " + Store.check(copy));
    try (Store store = Store.open(copy, options)) {
      update(store);
    }

    print(CrashChecker.ofSet(FlagSet::new).requireSle().run(500));
    for (CrashChecker checker :
        List.of(
            CrashChecker.ofList(Algorithm.PD, Search.PERSIST_LAST),
            CrashChecker.ofHashMap(),
            CrashChecker.ofOrderedMap(),
            CrashChecker.ofByteMap())) {
      print(checker.allocator(new NextFitAllocator.Provider()).run(300));
    }
  }

  private static void update(Store store) {
    DurableLongMap stock = store.hashMap("stock");
    long run = stock.merge(7, 1, Long::sum);
    store.orderedMap("events").putAll(new long[] {run, -run}, new long[] {1, 2});
    for (LongCursor at = store.orderedMap("events").range(-9, 9); at.next(); ) {
      System.out.println(at.key() + " " + at.value());
    }
    Map<String, BigInteger> powers = store.map("powers", Codec.string(), NUMBERS);
    System.out.println(powers.merge("two", BigInteger.TWO.pow(70), BigInteger::multiply));
    store.list("list", Algorithm.PD).add(run);
    System.out.println(store.list("list", Algorithm.PD).asSet() + " " + stock.asMap());
    store.structures().forEach(info -> System.out.println(info.name() + " " + info.kind()));
  }

  private static void print(CheckResult result) {
    System.out.println(result.violation() + " " + (result.crashImages() > 0));
  }
}
