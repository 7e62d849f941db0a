package io.perdure.tests.samples;

import io.perdure.tests.support.Subject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A stored pool of format 1 with every list and map in it. The files were made from this
 * description, so it must not change.
 */
record Sample(String allocator, boolean crashed) {
  /** The structures. One that a later version adds is not in these files. */
  static final List<String> NAMES =
      Stream.concat(
              Stream.of("PD", "PD-S", "LD", "LD-S")
                  .flatMap(list -> Stream.of("/PA", "/APA", "/PL", "/PF").map(list::concat)),
              Stream.of(
                  "LP/PL",
                  "LF/PL",
                  "LF-V2/PL",
                  "SOFT/PF",
                  "SOFT-SLE/PL",
                  "hash",
                  "ordered",
                  "bytes"))
          .toList();

  /** The maps, with the types and the names that they had in release 1.0. */
  static final List<Subject> MAPS =
      List.of(
          Subject.OLD_HASH.named("hash"),
          Subject.OLD_ORDERED.named("ordered"),
          Subject.OLD_BYTES.named("bytes"));

  /** The keys that were coming and going at the crash, each with its negation as the value. */
  static final List<Long> UNSETTLED = List.of(1L, 2L, 3L, 4L);

  static List<Sample> all() {
    return Stream.of("trace", "bitmap", "active")
        .flatMap(allocator -> Stream.of(new Sample(allocator, false), new Sample(allocator, true)))
        .toList();
  }

  static List<Subject> subjects() {
    Stream<Subject> lists =
        Subject.all().stream().filter(list -> !list.isMap() && NAMES.contains(list.name()));
    return Stream.concat(lists, MAPS.stream()).toList();
  }

  /** The entries that a structure surely holds. No two structures have the same values. */
  static NavigableMap<Long, Long> entries(Subject subject) {
    long salt = NAMES.indexOf(subject.name()) + 1L;
    long each = subject.isMap() ? 40 : 5;
    NavigableMap<Long, Long> entries = new TreeMap<>();
    LongStream.rangeClosed(-each, each).forEach(i -> entries.put(10 * i, 1000 * salt + i));
    entries.put(Long.MIN_VALUE, Long.MAX_VALUE);
    entries.put(Long.MAX_VALUE, Long.MIN_VALUE);
    entries.put(-1L, 0L);
    return entries;
  }

  /** Writes one of the stored pools to a new file. */
  static Path unpack(String name, Path pool) throws IOException {
    return SampleFiles.unpack("format-1/" + name, pool);
  }

  @Override
  public String toString() {
    return allocator + (crashed ? "-crashed" : "-clean") + ".pool.gz";
  }
}
