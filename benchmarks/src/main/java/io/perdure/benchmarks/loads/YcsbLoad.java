package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.ChronicleRecords;
import io.perdure.benchmarks.maps.PerdureRecords;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.htrace.core.HTraceConfiguration;
import org.apache.htrace.core.Tracer;
import site.ycsb.Client;
import site.ycsb.DB;
import site.ycsb.DBWrapper;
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
   * @param args {@code perdure} or {@code chronicle}; the records, threads and percentage of reads;
   *     the time to warm up; the whole seconds to measure
   */
  public static void main(String[] args) throws IOException, WorkloadException {
    int records = Integer.parseInt(args[1]);
    int threads = Integer.parseInt(args[2]);
    int reads = Integer.parseInt(args[3]);
    Path file = Scratch.file("records");
    YcsbBinding.shared =
        switch (args[0]) {
          case "perdure" -> new PerdureRecords(file);
          case "chronicle" ->
              new ChronicleRecords(file, records, SAMPLE_KEY, YcsbBinding.RECORD_BYTES);
          default -> throw new IllegalArgumentException("there is no map called " + args[0]);
        };

    Properties properties = new Properties();
    properties.setProperty("workload", CoreWorkload.class.getName());
    properties.setProperty("db", YcsbBinding.class.getName());
    properties.setProperty("recordcount", args[1]);
    properties.setProperty("threadcount", args[2]);
    properties.setProperty("readproportion", String.valueOf(reads / 100.0));
    properties.setProperty("updateproportion", String.valueOf((100 - reads) / 100.0));
    properties.setProperty("requestdistribution", "zipfian");
    properties.setProperty("operationcount", String.valueOf(Integer.MAX_VALUE));
    properties.setProperty("maxexecutiontime", args[5]);
    prepare(properties, records, threads, Duration.parse(args[4]));

    List<String> command = new ArrayList<>(List.of("-t"));
    properties.forEach((name, value) -> command.addAll(List.of("-p", name + "=" + value)));
    Client.main(command.toArray(String[]::new));
  }

  private static void prepare(Properties properties, int records, int threads, Duration warmUp)
      throws WorkloadException {
    Measurements.setProperties(properties);
    CoreWorkload workload = new CoreWorkload();
    workload.init(properties);
    DB loader = new YcsbBinding();
    for (int i = 0; i < records; i++) {
      workload.doInsert(loader, null);
    }
    Tracer tracer = new Tracer.Builder("warm-up").conf(HTraceConfiguration.EMPTY).build();
    long deadline = System.nanoTime() + warmUp.toNanos();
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
}
