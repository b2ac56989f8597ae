package io.twofold.cli.launch;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A service that takes seconds to start, and so starts on a thread of its own. */
public final class Background<T> implements AutoCloseable {
  private final CompletableFuture<T> started;
  private final Consumer<T> stop;

  public Background(String name, Supplier<T> start, Consumer<T> stop) {
    this.started = CompletableFuture.supplyAsync(start, work -> new Thread(work, name).start());
    this.stop = stop;
  }

  /** Waits for the start, and throws its error if it failed. */
  public T get() {
    try {
      return started.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Also waits for the start, so that nothing is written after the caller has cleaned up. */
  @Override
  public void close() {
    boolean interrupted = Thread.interrupted();
    if (started.handle((service, error) -> error == null).join()) {
      stop.accept(started.join());
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
