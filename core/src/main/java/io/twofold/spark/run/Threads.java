package io.twofold.spark.run;

import io.twofold.spark.channel.Waiting;

/** The threads that help another with its blocks. */
final class Threads {
  private Threads() {}

  static Thread start(long number, Runnable work) {
    Thread thread = new Thread(work, Thread.currentThread().getName() + "-" + number);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  static void join(Thread thread) {
    try {
      thread.join();
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
  }
}
