package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.RecordContender;
import io.perdure.benchmarks.maps.RecordTable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import org.apache.htrace.core.HTraceConfiguration;
import org.apache.htrace.core.Tracer;
import org.jspecify.annotations.Nullable;
import site.ycsb.Client;
import site.ycsb.DB;
import site.ycsb.DBWrapper;
import site.ycsb.Workload;
import site.ycsb.WorkloadException;
import site.ycsb.measurements.Measurements;
import site.ycsb.workloads.CoreWorkload;

/**
 * Loads a map and warms up with YCSB's core workload, then hands over to YCSB's client. All three
 * share a JVM, since the client has no warm-up and would time the opening and the JIT compiler.
 */
public final class YcsbLoad {
  private static final String SAMPLE_KEY = "user" + Long.MAX_VALUE;

  private YcsbLoad() {}

  /**
   * Prints the client's report.
   *
   * @param args the {@link RecordContender}; the records and threads; the {@link YcsbWorkload}; the
   *     time to warm up; the whole seconds to measure
   */
  public static void main(String[] args) throws IOException, WorkloadException {
    int records = Integer.parseInt(args[1]);
    int threads = Integer.parseInt(args[2]);
    RecordTable table =
        RecordContender.valueOf(args[0])
            .create(Scratch.file("records"), records, SAMPLE_KEY, YcsbBinding.RECORD_BYTES);
    YcsbBinding.shared = table;

    Properties properties = YcsbWorkload.valueOf(args[3]).properties();
    properties.setProperty("workload", Continued.class.getName());
    properties.setProperty("db", YcsbBinding.class.getName());
    properties.setProperty("recordcount", args[1]);
    properties.setProperty("threadcount", args[2]);
    properties.setProperty("maxexecutiontime", args[5]);
    // The workload widens its range of keys by the inserts that it expects from this count, and
    // draws again for a key that is not yet there. So only the client may see the endless count.
    properties.setProperty("operationcount", args[1]);
    Measurements.setProperties(properties);
    CoreWorkload workload = new CoreWorkload();
    workload.init(properties);
    Continued.shared = workload;
    properties.setProperty("operationcount", String.valueOf(Integer.MAX_VALUE));

    DB loader = new YcsbBinding();
    for (int i = 0; i < records; i++) {
      workload.doInsert(loader, null);
    }
    table.finishLoading();
    warmUp(workload, threads, Duration.parse(args[4]));

    List<String> command = new ArrayList<>(List.of("-t"));
    properties.forEach((name, value) -> command.addAll(List.of("-p", name + "=" + value)));
    Client.main(command.toArray(String[]::new));
  }

  private static void warmUp(Workload workload, int threads, Duration time) {
    Tracer tracer = new Tracer.Builder("warm-up").conf(HTraceConfiguration.EMPTY).build();
    long deadline = System.nanoTime() + time.toNanos();
    Threads.run(
        threads,
        thread -> {
          DB db = new DBWrapper(new YcsbBinding(), tracer);
          while (System.nanoTime() - deadline < 0) {
            workload.doTransaction(db, null);
          }
          return db;
        });
  }

  /** The client's workload. A new one would insert the keys of the warm-up again. */
  public static final class Continued extends Workload {
    private static volatile @Nullable Workload shared;

    private final Workload workload = Objects.requireNonNull(shared, "no workload has begun");

    @Override
    public boolean doInsert(DB db, Object threadState) {
      return workload.doInsert(db, threadState);
    }

    @Override
    public boolean doTransaction(DB db, Object threadState) {
      return workload.doTransaction(db, threadState);
    }
  }
}
