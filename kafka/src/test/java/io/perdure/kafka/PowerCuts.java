package io.perdure.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.UUID;

/**
 * Cuts the power under {@link CrashLoad} on ext4. An image file stands for the disk, and a copy of
 * it lacks all that was only in the page cache. It needs a mount namespace of its own.
 *
 * <p>Arguments: an empty folder, the number of cuts, and a seed.
 */
public final class PowerCuts {
  private PowerCuts() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Path work = Path.of(args[0]);
    Path folder = work.resolve("disk");
    SplittableRandom random = new SplittableRandom(Long.parseLong(args[2]));
    String mount = "mount -o loop,commit=300 image disk";
    shell(
        work,
        "truncate -s 512M image; mkfs.ext4 -q -E lazy_itable_init=0,lazy_journal_init=0 image");
    shell(work, "mkdir disk; " + mount);
    shell(
        work,
        "echo " + UUID.randomUUID() + " >id; mount --bind id /proc/sys/kernel/random/boot_id");
    Map<String, Integer> outcomes = new TreeMap<>();
    for (int cut = 0; cut < Integer.parseInt(args[1]); cut++) {
      Map<String, Long> committed = KillTest.runAndKill(folder, random.nextInt(2000));
      shell(work, "cp --sparse=always image copy; umount disk; mv copy image; " + mount);
      Files.writeString(work.resolve("id"), UUID.randomUUID() + "\n");
      for (CrashLoad load : CrashLoad.all()) {
        long found = load.verify(folder);
        if (load.durability().equals("process")) {
          assertThat(found).as(load.name()).isEqualTo(-1);
        } else if (cut > 0 && load.mode() != CrashLoad.Mode.EXACTLY_ONCE) {
          assertThat(found).as(load.name()).isPositive();
        }
        String outcome =
            found == -1 ? "rebuilt" : found < committed.get(load.name()) ? "behind" : "whole";
        outcomes.merge(load.name() + " " + outcome, 1, Integer::sum);
      }
    }
    outcomes.forEach((outcome, count) -> System.out.println("ok   " + outcome + ": " + count));
  }

  private static void shell(Path work, String commands) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder("bash", "-ec", commands).directory(work.toFile()).inheritIO().start();
    assertThat(process.waitFor()).as(commands).isZero();
  }
}
