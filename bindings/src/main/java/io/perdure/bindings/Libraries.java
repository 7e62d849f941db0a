package io.perdure.bindings;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.SymbolLookup;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Loads the two native libraries. The generated classes look their symbols up when first used, and
 * stay broken for good if that fails, so call these methods before touching {@link Helper} or
 * {@link Pmem}.
 */
public final class Libraries {
  private static final String FOLDER_PROPERTY = "perdure.native.dir";
  private static final String LIBPMEM_PROPERTY = "perdure.libpmem";

  private static boolean helperLoaded;
  private static boolean libpmemLoaded;

  private Libraries() {}

  /** Checks the platform, then unpacks and loads the C helper that the jar carries. */
  public static synchronized void loadHelper() {
    if (helperLoaded) {
      return;
    }
    checkPlatform(System.getProperty("os.name"), System.getProperty("os.arch"));
    try (InputStream packed = Libraries.class.getResourceAsStream("libperdure.so")) {
      if (packed == null) {
        throw new NativeException(
            "the jar lacks libperdure.so: build it again with ./mvnw package");
      }
      loadCopy(packed.readAllBytes());
    } catch (IOException e) {
      throw new NativeException("cannot read libperdure.so from the jar: " + e);
    }
    helperLoaded = true;
  }

  private static void loadCopy(byte[] library) {
    List<String> failures = new ArrayList<>();
    for (String folder : folders()) {
      try {
        loadCopy(library, Path.of(folder));
        return;
      } catch (IOException | InvalidPathException | UnsatisfiedLinkError e) {
        failures.add(folder + ": " + e);
      } catch (IllegalCallerException e) {
        throw new NativeException(
            "native access is denied: start Java with --enable-native-access=ALL-UNNAMED, or"
                + " --enable-native-access=io.perdure.bindings on the module path");
      }
    }
    throw new NativeException(
        "cannot load native code: set -D"
            + FOLDER_PROPERTY
            + " to a writable folder that is not mounted noexec (tried "
            + String.join("; ", failures)
            + ")");
  }

  /** Loads libpmem, or throws an exception that names the package to install. */
  public static synchronized void loadLibpmem() {
    if (libpmemLoaded) {
      return;
    }
    String chosen = System.getProperty(LIBPMEM_PROPERTY);
    try {
      Path library = Path.of(chosen == null ? locateLibpmem() : chosen).toAbsolutePath();
      try {
        System.load(library.toString());
      } catch (UnsatisfiedLinkError e) {
        if (!String.valueOf(e.getMessage()).contains("another classloader")) {
          throw e;
        }
        // The JVM lets only one class loader have each file.
        loadCopy(Files.readAllBytes(library));
      }
    } catch (IOException | IllegalArgumentException | UnsatisfiedLinkError e) {
      throw noLibpmem(e.getMessage());
    }
    if (SymbolLookup.loaderLookup().find("pmem_has_auto_flush").isEmpty()) {
      throw noLibpmem("the library that was found lacks its functions");
    }
    libpmemLoaded = true;
  }

  private static NativeException noLibpmem(@Nullable String reason) {
    return new NativeException(
        "libpmem is not installed (%s): install the package libpmem1 (Debian, Ubuntu, SUSE) or libpmem (Fedora, RHEL), or set -D%s to the library's path"
            .formatted(reason, LIBPMEM_PROPERTY));
  }

  static void checkPlatform(String system, String architecture) {
    if (!system.equals("Linux") || !List.of("amd64", "x86_64").contains(architecture)) {
      throw new NativeException(
          "Perdure runs on x86-64 Linux only, and this is " + system + " on " + architecture);
    }
  }

  private static List<String> folders() {
    String chosen = System.getProperty(FOLDER_PROPERTY);
    return chosen != null
        ? List.of(chosen)
        : List.of(
            System.getProperty("java.io.tmpdir"),
            "/var/tmp",
            "/dev/shm",
            System.getProperty("user.home"));
  }

  private static void loadCopy(byte[] library, Path folder) throws IOException {
    Path copy = Files.createTempFile(folder, "libperdure", ".so");
    try {
      Files.write(copy, library);
      System.load(copy.toAbsolutePath().toString());
    } finally {
      Files.deleteIfExists(copy);
    }
  }

  /**
   * The generated code sees only what System.load has loaded, and that takes a path. So let the
   * dynamic linker search, and ask the kernel which file it chose.
   */
  private static String locateLibpmem() throws IOException {
    SymbolLookup.libraryLookup("libpmem.so.1", Arena.global());
    // Not Files.lines, whose channel an interrupt closes.
    return new String(Files.readAllBytes(Path.of("/proc/self/maps")), StandardCharsets.UTF_8)
        .lines()
        .filter(line -> line.contains("/libpmem.so"))
        .map(line -> line.substring(line.indexOf('/')))
        .findFirst()
        .orElseThrow(() -> new IOException("libpmem is not among this process's mappings"));
  }
}
