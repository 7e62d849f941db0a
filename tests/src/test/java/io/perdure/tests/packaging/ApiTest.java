package io.perdure.tests.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.JApiClass;
import japicmp.output.OutputFilter;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.CtMethod;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds today's exported API to that of each release, for class files and for source code. */
@ParameterizedClass
@MethodSource("releases")
class ApiTest {
  private static final Path RELEASES =
      Path.of(System.getProperty("project.root"), "tests/src/test/resources/api");

  private static final ModuleFinder TODAY =
      ModuleFinder.of(
          Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
              .map(Path::of)
              .filter(entry -> entry.toString().matches(".*/(classes|perdure-[^/]*\\.jar)"))
              .toArray(Path[]::new));

  @Parameter private Path release;

  static List<Path> releases() throws IOException {
    try (Stream<Path> files = Files.list(RELEASES)) {
      return files.filter(Files::isDirectory).toList();
    }
  }

  @Test
  void noClassHasChangedIncompatibly() throws IOException {
    assertThat(incompatibilities(exportedClasses(TODAY)))
        .as("since %s", release.getFileName())
        .isEmpty();
  }

  @Test
  void requiringAModuleGivesEveryPackageThatItGave() {
    ModuleFinder old = ModuleFinder.of(release);
    assertThat(old.findAll())
        .isNotEmpty()
        .extracting(module -> module.descriptor().name())
        .allSatisfy(
            name -> assertThat(packagesFrom(TODAY, name)).containsAll(packagesFrom(old, name)));
  }

  @Test
  void aMethodThatIsRemovedIsFound() throws Exception {
    CtClass store = new ClassPool(true).get("io.perdure.store.Store");
    store.removeMethod(store.getDeclaredMethod("drop"));
    assertThat(incompatibilitiesWith(store)).contains("REMOVED METHOD", "drop(java.lang.String)");
  }

  @Test
  void soIsAnAbstractMethodThatAnInterfaceGains() throws Exception {
    CtClass allocator = new ClassPool(true).get("io.perdure.spi.Allocator");
    allocator.addMethod(CtMethod.make("public abstract void gained();", allocator));
    assertThat(incompatibilitiesWith(allocator)).contains("NEW METHOD", "gained()");
  }

  private String incompatibilitiesWith(CtClass changed) throws Exception {
    Map<String, byte[]> classes = exportedClasses(TODAY);
    classes.put(changed.getName().replace('.', '/') + ".class", changed.toBytecode());
    return incompatibilities(classes);
  }

  /** The report of japicmp on the classes that would break a program, or "" if there are none. */
  private String incompatibilities(Map<String, byte[]> classes) throws IOException {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    List<JApiClass> broken =
        new JarArchiveComparator(options)
            .compare(archive(exportedClasses(ModuleFinder.of(release))), archive(classes));
    Options report = Options.newDefault();
    report.setOutputOnlyModifications(true);
    // This takes out the members that are neither public nor protected.
    new OutputFilter(report).filter(broken);
    broken.removeIf(
        type ->
            type.getOldClass().isEmpty()
                || (type.isBinaryCompatible() && type.isSourceCompatible()));
    return broken.isEmpty() ? "" : new StdoutOutputGenerator(report, broken).generate();
  }

  /** One archive for all modules, so that a class may move between them. */
  private static JApiCmpArchive archive(Map<String, byte[]> files) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    }
    return new JApiCmpArchive(bytes.toByteArray(), "", "");
  }

  private static Map<String, byte[]> exportedClasses(ModuleFinder modules) throws IOException {
    Map<String, byte[]> classes = new HashMap<>();
    for (ModuleReference module : modules.findAll()) {
      List<String> packages = exports(module.descriptor()).toList();
      try (ModuleReader reader = module.open();
          Stream<String> files = reader.list()) {
        for (String file : files.toList()) {
          if (packages.contains(file.replaceFirst("/[^/]*\\.class$", "").replace('/', '.'))) {
            try (InputStream in = reader.open(file).orElseThrow()) {
              classes.put(file, in.readAllBytes());
            }
          }
        }
      }
    }
    return classes;
  }

  /** The packages that a program can use if it requires this module alone. */
  private static List<String> packagesFrom(ModuleFinder modules, String name) {
    List<String> packages = new ArrayList<>();
    modules
        .find(name)
        .map(ModuleReference::descriptor)
        .ifPresent(
            module -> {
              exports(module).forEach(packages::add);
              for (ModuleDescriptor.Requires other : module.requires()) {
                if (other.modifiers().contains(ModuleDescriptor.Requires.Modifier.TRANSITIVE)) {
                  packages.addAll(packagesFrom(modules, other.name()));
                }
              }
            });
    return packages;
  }

  private static Stream<String> exports(ModuleDescriptor module) {
    return module.exports().stream()
        .filter(export -> !export.isQualified())
        .map(ModuleDescriptor.Exports::source);
  }
}
