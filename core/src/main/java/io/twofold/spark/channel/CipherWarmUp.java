package io.twofold.spark.channel;

import io.twofold.protocols.material.Seed;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Keeps AES-GCM on the processor's instructions, which are 40 times faster. The JIT turns to them
 * only after many calls, and back again when it meets a new kind of input; large records make too
 * few calls to recover. So each one that was slow is followed by many small calls.
 */
final class CipherWarmUp {
  private static final int LARGE_BYTES = 64 << 10;
  private static final int SLOW_NANOS_PER_BYTE = 3;
  private static final int CALLS = 1000;

  /** Bounds the waste on a processor that has no such instructions. */
  private static final AtomicInteger EXERCISES_LEFT = new AtomicInteger(hasOptimiser() ? 1000 : 0);

  private CipherWarmUp() {}

  /** Only the optimising compiler uses those instructions. */
  private static boolean hasOptimiser() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .noneMatch(option -> option.matches("-XX:TieredStopAtLevel=[0-3]"));
  }

  static void observe(int bytes, long nanos) {
    if (bytes >= LARGE_BYTES
        && nanos > (long) SLOW_NANOS_PER_BYTE * bytes
        && EXERCISES_LEFT.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
      exercise();
    }
  }

  private static void exercise() {
    MessageCipher cipher = new MessageCipher(Seed.random());
    byte[] context = new byte[45];
    byte[] plain = new byte[128];
    for (int i = 0; i < CALLS; i++) {
      int length = 64 + i % 64;
      byte[] sealed = new byte[length + MessageCipher.OVERHEAD];
      cipher.seal(context, plain, 0, sealed);
      cipher.open(context, ByteBuffer.wrap(sealed), plain, 0, length);
    }
  }
}
