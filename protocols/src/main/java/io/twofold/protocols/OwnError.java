package io.twofold.protocols;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.Set;

/** A {@link Refusal} or a {@link Failure}: the only errors whose messages hold no secret. */
public final class OwnError {
  private OwnError() {}

  /** The outermost one among an error and its causes, since Spark wraps what a task throws. */
  public static Optional<RuntimeException> in(Throwable error) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable cause = error; cause != null && seen.add(cause); cause = cause.getCause()) {
      if (cause instanceof Refusal || cause instanceof Failure) {
        return Optional.of((RuntimeException) cause);
      }
    }
    return Optional.empty();
  }

  public static void rethrowIfIn(Throwable error) {
    Optional<RuntimeException> own = in(error);
    if (own.isPresent()) {
      throw own.get();
    }
  }
}
