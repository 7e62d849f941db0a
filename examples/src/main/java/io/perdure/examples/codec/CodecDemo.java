package io.perdure.examples.codec;

import io.perdure.PerdureException;
import io.perdure.store.Codec;
import io.perdure.store.DurableSortedMap;
import io.perdure.store.Store;
import java.nio.file.Path;
import java.time.LocalDate;

/** Keeps events in the order of their dates with {@link DateCodec}, and tries a wrong codec. */
public final class CodecDemo {
  private CodecDemo() {}

  /** Takes the path of a pool. */
  public static void main(String[] args) {
    try (Store store = Store.openOrCreate(Path.of(args[0]))) {
      DurableSortedMap<LocalDate, String> events =
          store.sortedMap("events", DateCodec.DATES, Codec.string());
      events.put(LocalDate.of(1995, 5, 23), "Java is announced");
      events.put(LocalDate.of(1969, 7, 20), "Apollo 11 lands");
      events.put(LocalDate.of(1970, 1, 1), "Unix time begins");
      events.forEach((date, event) -> System.out.println(date + " " + event));

      try {
        store.sortedMap("events", Codec.longs(), Codec.string());
      } catch (PerdureException e) {
        System.out.println("Codec.longs() is refused");
      }
    }
  }
}
