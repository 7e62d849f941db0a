package io.perdure.tests.packaging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.spi.AllocatorProvider;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServiceFilesTest {
  @Test
  @SuppressWarnings("unchecked") // The class comes from another loader.
  void theBuiltInAllocatorsWorkInAJarThatLostItsServiceFiles(@TempDir Path folder)
      throws Exception {
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader shaded = withoutServiceFiles()) {
      Thread.currentThread().setContextClassLoader(shaded);
      Object program = shaded.loadClass(Program.class.getName()).getConstructor().newInstance();
      ((Consumer<Path>) program).accept(folder);
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  @Test
  void aProgramCanStillLoadThemAsServices() {
    assertThat(ServiceLoader.load(AllocatorProvider.class))
        .extracting(AllocatorProvider::name)
        .containsAll(TempPools.ALLOCATORS);
  }

  /** Runs in the class loader that has no service files. */
  public static final class Program implements Consumer<Path> {
    @Override
    public void accept(Path folder) {
      for (String allocator : TempPools.ALLOCATORS) {
        Path pool = folder.resolve(allocator);
        try (Store store = Store.create(pool, TempPools.FAST.allocator(allocator))) {
          store.hashMap("map").put(1, 2);
        }
        assertThat(Store.check(pool)).isEmpty();
        try (Store store = Store.open(pool, TempPools.FAST)) {
          assertThat(store.hashMap("map").get(1)).isEqualTo(2);
        }
      }
      assertThatThrownBy(() -> Store.create(folder.resolve("x"), TempPools.FAST.allocator("x")))
          .hasMessageEndingWith("choose one of active, bitmap, trace");
    }
  }

  private static URLClassLoader withoutServiceFiles() throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
      @Override
      public Enumeration<URL> findResources(String name) throws IOException {
        return name.startsWith("META-INF/services/io.perdure")
            ? Collections.emptyEnumeration()
            : super.findResources(name);
      }
    };
  }
}
