package io.perdure.kafka;

import static io.perdure.kafka.FakeTask.CHANGELOG;
import static io.perdure.kafka.FakeTask.logged;
import static io.perdure.kafka.Texts.bytes;
import static io.perdure.kafka.Texts.key;
import static io.perdure.kafka.Texts.list;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.WindowStore;

/**
 * A store of duplicates whose changelog is a function of the offset, so that it is known what the
 * store must hold at any offset. Old rows expire all the time.
 */
record CrashLoad(Mode mode, String durability) {
  enum Mode {
    TRANSACTIONAL,
    EXACTLY_ONCE,
    AT_LEAST_ONCE
  }

  private static final int MOST_IN_COMMIT = 400;

  /** The store keeps 120 seconds, which is this many records. */
  private static final int KEPT = 2400;

  static List<CrashLoad> all() {
    List<CrashLoad> loads = new ArrayList<>();
    for (Mode mode : Mode.values()) {
      loads.add(new CrashLoad(mode, "process"));
      loads.add(new CrashLoad(mode, "buffered"));
    }
    return loads;
  }

  /** Runs every load in a folder until it is killed, and prints "LOAD OFFSET" after each commit. */
  public static void main(String[] args) {
    var _ =
        ProcessHandle.current()
            .parent()
            .orElseThrow()
            .onExit()
            .thenRun(() -> Runtime.getRuntime().halt(1));
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> {
          System.err.println(failure);
          Runtime.getRuntime().halt(1);
        });
    all().forEach(load -> Thread.ofPlatform().start(() -> load.write(Path.of(args[0]))));
  }

  String name() {
    return mode + "-" + durability;
  }

  /** Checks what a crash has left and restores it, and returns the offset that it had, or -1. */
  long verify(Path folder) {
    FakeTask task = task(folder);
    WindowStore<Bytes, byte[]> store = task.open(Texts.windows(name(), true));
    long found = offset(store);
    assertThat(list(store.all())).as(name()).containsExactlyInAnyOrderElementsOf(rowsAt(found));
    long end = found + MOST_IN_COMMIT;
    task.restore(
        store,
        LongStream.rangeClosed(found + 1, end)
            .mapToObj(at -> logged(at, Texts.windowKey(keyAt(at), timeAt(at), 1), bytes("" + at)))
            .toList());
    assertThat(list(store.all())).as(name()).containsExactlyInAnyOrderElementsOf(rowsAt(end));
    task.commit(store, end);
    store.close();
    return found;
  }

  private void write(Path folder) {
    FakeTask task = task(folder);
    WindowStore<Bytes, byte[]> store = task.open(Texts.windows(name(), true));
    long at = offset(store);
    SplittableRandom random = new SplittableRandom(at);
    while (true) {
      for (int left = 1 + random.nextInt(MOST_IN_COMMIT); left > 0; left--) {
        store.put(key(keyAt(++at)), bytes("" + at), timeAt(at));
      }
      task.commit(store, at);
      System.out.println(name() + " " + at);
    }
  }

  private FakeTask task(Path folder) {
    FakeTask task = new FakeTask(folder).transactional(mode == Mode.TRANSACTIONAL);
    task.set("perdure.durability", durability).set("perdure.max.bytes", 64 << 20);
    return mode == Mode.AT_LEAST_ONCE ? task : task.exactlyOnce();
  }

  private static long offset(WindowStore<Bytes, byte[]> store) {
    Long offset = store.committedOffset(CHANGELOG);
    return offset == null ? -1 : offset;
  }

  private static String keyAt(long offset) {
    return "k" + offset % 7;
  }

  private static long timeAt(long offset) {
    return offset / 20 * 1000;
  }

  private static List<String> rowsAt(long offset) {
    return LongStream.rangeClosed(Math.max(0, offset - KEPT), offset)
        .filter(at -> timeAt(at) > timeAt(offset) - 2 * Texts.MINUTE)
        .mapToObj(at -> "[%s@%d/%d]=%d".formatted(keyAt(at), timeAt(at), timeAt(at) + 1000, at))
        .toList();
  }
}
