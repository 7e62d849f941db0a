package io.perdure.cli.crash;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/**
 * The program behind {@code scripts/test-faults}. It plants each fault of the catalogue in turn,
 * and runs the ordinary {@code crashtest} on that in a JVM of its own.
 */
public final class FaultHunt {
  private static final int SECONDS = 60;
  private static final String CONTROL = "control";
  private static final String ROW = "%-34s %-7s %8s %10s  %s%n";

  private final Path root;
  private final Path work;
  private final String classPath = System.getProperty("java.class.path");

  /** What a search came to. The oracle is empty if there was no violation. */
  private record Search(double seconds, long schedules, String oracle) {}

  private FaultHunt(Path root, Path work) {
    this.root = root;
    this.work = work;
  }

  /** Takes the checkout, an empty folder to work in, and the names of the faults if not all. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    FaultHunt hunt = new FaultHunt(Path.of(arguments[0]), Path.of(arguments[1]));
    System.exit(hunt.run(List.of(arguments).subList(2, arguments.length)));
  }

  private int run(List<String> names) throws IOException, InterruptedException {
    List<PlantedFault> faults = new ArrayList<>(PlantedFault.catalogue(root));
    for (String name : names) {
      if (!name.equals(CONTROL) && faults.stream().noneMatch(fault -> fault.name().equals(name))) {
        System.err.println("test-faults: the catalogue has no fault named '" + name + "'");
        return 2;
      }
    }
    faults.removeIf(fault -> !names.isEmpty() && !names.contains(fault.name()));
    System.out.printf(ROW, "fault", "result", "seconds", "schedules", "oracle");
    int found = 0;
    for (PlantedFault fault : faults) {
      found += finds(fault) ? 1 : 0;
    }
    boolean falseAlarm = (names.isEmpty() || names.contains(CONTROL)) && !controlPasses();
    System.out.printf("%n%d of %d faults found.%n", found, faults.size());
    return found == faults.size() && !falseAlarm ? 0 : 1;
  }

  private boolean finds(PlantedFault fault) throws IOException, InterruptedException {
    Path folder = Files.createDirectory(work.resolve(fault.name()));
    try {
      fault.compile(root, classPath, folder);
      Search search = search(folder, fault.options());
      boolean found = !search.oracle.isEmpty();
      print(fault.name(), found ? "found" : "MISSED", search);
      return found;
    } catch (IllegalArgumentException | IllegalStateException e) {
      System.out.printf(ROW, fault.name(), "BROKEN", "-", "-", e.getMessage());
      return false;
    }
  }

  /** If the unchanged source had a violation, every fault would seem found. */
  private boolean controlPasses() throws IOException, InterruptedException {
    Search search = search(Files.createDirectory(work.resolve(CONTROL)), List.of());
    print(CONTROL, search.oracle.isEmpty() ? "passed" : "FAILED", search);
    return search.oracle.isEmpty();
  }

  private Search search(Path folder, List<String> options)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", folder + File.pathSeparator + classPath, "io.perdure.cli.Main"));
    command.addAll(List.of("crashtest", "--format", "json", "--seconds", String.valueOf(SECONDS)));
    command.addAll(options);
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    long start = System.nanoTime();
    Process child =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      // The search keeps to its time by itself, and then shrinks what it found.
      if (!child.waitFor(5 * SECONDS, TimeUnit.SECONDS) || Files.size(out) == 0) {
        throw new IllegalStateException("crashtest gave no result:\n" + Files.readString(err));
      }
    } finally {
      child.destroyForcibly();
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    long schedules = 0;
    String oracle = "";
    for (JsonElement element : JsonParser.parseString(Files.readString(out)).getAsJsonArray()) {
      JsonObject row = element.getAsJsonObject();
      schedules += row.get("schedules").getAsLong();
      oracle = row.has("oracle") ? row.get("oracle").getAsString() : oracle;
    }
    return new Search(seconds, schedules, oracle);
  }

  private static void print(String name, String result, Search search) {
    System.out.printf(
        ROW,
        name,
        result,
        String.format(Locale.ROOT, "%.1f", search.seconds),
        String.format(Locale.ROOT, "%,d", search.schedules),
        search.oracle);
  }
}
