package io.perdure.recovery.checker;

import io.perdure.runtime.Guard;
import io.perdure.runtime.Medium;
import io.perdure.spi.Memory;
import java.util.Optional;

/** Names the place in the code under test that is taking a step. */
final class Sites {
  private static final StackWalker WALKER =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private Sites() {}

  /** The class, method and line, such as {@code Links.persist:26}. */
  static String current() {
    return frame().map(Sites::name).orElse("the checker");
  }

  static Optional<StackWalker.StackFrame> frame() {
    return WALKER.walk(frames -> frames.filter(frame -> !onlyForwards(frame)).findFirst());
  }

  static String name(StackWalker.StackFrame frame) {
    String type = frame.getDeclaringClass().getNestHost().getSimpleName();
    String method = frame.getMethodName().replaceAll("^lambda\\$|\\$\\d+$", "");
    return type + "." + method + ":" + frame.getLineNumber();
  }

  private static boolean onlyForwards(StackWalker.StackFrame frame) {
    Class<?> type = frame.getDeclaringClass();
    return type.getPackageName().equals(Sites.class.getPackageName())
        || Memory.class.isAssignableFrom(type)
        || Medium.class.isAssignableFrom(type)
        || (type == Guard.class && frame.getMethodName().equals("drain"));
  }
}
