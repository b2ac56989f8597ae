package io.twofold.cli.link;

import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Lets tasks in this JVM call a watcher that cannot be serialised, such as one with a latch. */
record Hook(UUID id) implements Products.Watcher {
  private static final Map<UUID, Products.Watcher> WATCHERS = new ConcurrentHashMap<>();

  static Hook of(Products.Watcher watcher) {
    Hook hook = new Hook(UUID.randomUUID());
    WATCHERS.put(hook.id, watcher);
    return hook;
  }

  /** Runs the action once, before the first send of the given block and round. */
  static Hook once(int block, int round, Runnable action) {
    AtomicBoolean fired = new AtomicBoolean();
    return of(
        new Products.Watcher() {
          @Override
          public void beforeSend(Products.Send send) {
            if (send.block() == block && send.round() == round && !fired.getAndSet(true)) {
              action.run();
            }
          }
        });
  }

  @Override
  public void beforeBlock(int stage, int block) {
    WATCHERS.get(id).beforeBlock(stage, block);
  }

  @Override
  public void beforeSend(Products.Send send) {
    WATCHERS.get(id).beforeSend(send);
  }

  @Override
  public void afterSend(Products.Send send) {
    WATCHERS.get(id).afterSend(send);
  }

  @Override
  public void afterBlock(int stage, int block) {
    WATCHERS.get(id).afterBlock(stage, block);
  }
}
