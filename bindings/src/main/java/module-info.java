import org.jspecify.annotations.NullMarked;

/** The native calls. This is the one module that needs {@code --enable-native-access}. */
@NullMarked
module io.perdure.bindings {
  requires static org.jspecify;

  exports io.perdure.bindings to
      io.perdure.runtime;
}
