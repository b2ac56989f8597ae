package io.twofold.cli.launch;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C and SIGTERM into an interrupt of the command's thread, and lets it clean up. */
public final class Interruption implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 30;

  private final Thread command = Thread.currentThread();
  private final CountDownLatch done = new CountDownLatch(1);
  private volatile boolean signalled;

  private Interruption() {}

  public static Interruption watch() {
    Interruption interruption = new Interruption();
    Runtime.getRuntime().addShutdownHook(new Thread(interruption::onShutdown));
    return interruption;
  }

  /** If so, an error is only the signal's echo. */
  public boolean isSignalled() {
    return signalled;
  }

  @Override
  public void close() {
    done.countDown();
  }

  private void onShutdown() {
    if (done.getCount() == 0) {
      return;
    }
    signalled = true;
    command.interrupt();
    try {
      if (!done.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        System.err.println("Twofold could not finish cleaning up; check the temporary folder.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
