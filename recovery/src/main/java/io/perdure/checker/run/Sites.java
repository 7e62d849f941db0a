package io.perdure.checker.run;

import io.perdure.runtime.Guard;
import io.perdure.runtime.Medium;
import io.perdure.spi.Memory;
import java.util.Optional;

/** Names the place in the code under test that is taking a step. */
public final class Sites {
  private static final String CHECKER_PACKAGES = "io.perdure.checker.";

  private static final StackWalker WALKER =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private Sites() {}

  /** The class, method and line, such as {@code Links.persist:26}. */
  public static String current() {
    return frame().map(Sites::name).orElse("the checker");
  }

  public static Optional<StackWalker.StackFrame> frame() {
    return WALKER.walk(frames -> frames.filter(frame -> !onlyForwards(frame)).findFirst());
  }

  public static String name(StackWalker.StackFrame frame) {
    String type = frame.getDeclaringClass().getNestHost().getSimpleName();
    String method = frame.getMethodName().replaceAll("^lambda\\$|\\$\\d+$", "");
    return type + "." + method + ":" + frame.getLineNumber();
  }

  private static boolean onlyForwards(StackWalker.StackFrame frame) {
    Class<?> type = frame.getDeclaringClass();
    return type.getName().startsWith(CHECKER_PACKAGES)
        || Memory.class.isAssignableFrom(type)
        || Medium.class.isAssignableFrom(type)
        || (type == Guard.class && frame.getMethodName().matches("drain|order"));
  }
}
