package io.twofold.spark.run;

import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Consumer;

/** Passes words of progress on, and says that work goes on whenever none have come for a while. */
public final class Heartbeat implements Consumer<String>, AutoCloseable {
  private static final Duration SILENCE = Duration.ofSeconds(10);

  private final Timer timer = new Timer("twofold-progress", true);
  private final String work;
  private final Consumer<String> out;
  private final long start = System.nanoTime();
  private long spokeAt = start;
  private boolean closed;

  /** Each line starts with the name of the work. */
  public Heartbeat(String work, Consumer<String> out) {
    this(work, out, SILENCE);
  }

  Heartbeat(String work, Consumer<String> out, Duration silence) {
    this.work = work;
    this.out = out;
    long tick = Math.max(1, silence.toMillis() / 10);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            speakAfter(silence);
          }
        },
        tick,
        tick);
  }

  private synchronized void speakAfter(Duration silence) {
    long now = System.nanoTime();
    if (!closed && now - spokeAt >= silence.toNanos()) {
      accept(Duration.ofNanos(now - start).toSeconds() + " s so far");
    }
  }

  @Override
  public synchronized void accept(String words) {
    spokeAt = System.nanoTime();
    out.accept(work + ": " + words);
  }

  @Override
  public synchronized void close() {
    closed = true;
    timer.cancel();
  }
}
