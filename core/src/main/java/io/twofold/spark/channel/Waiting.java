package io.twofold.spark.channel;

import io.twofold.protocols.Failure;
import java.time.Duration;

/** Blocking that an interrupt turns into a {@link Failure}. */
public final class Waiting {
  private Waiting() {}

  public static void sleep(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  /** Restores the thread's flag, and returns what to throw. */
  public static Failure interrupted(InterruptedException e) {
    Thread.currentThread().interrupt();
    return new Failure("The run was interrupted.", "Give the same command again to resume it.", e);
  }
}
