package io.twofold.spark.run;

import java.io.Serializable;

/**
 * What was measured on the blocks that ran; blocks finished before a fault may be left out.
 *
 * @param bytes payload in both directions
 * @param dealerBytes dealt material that this party read
 */
public record Traffic(long bytes, long dealerBytes) implements Serializable {
  public static final Traffic NONE = new Traffic(0, 0);

  public Traffic plus(Traffic other) {
    return new Traffic(bytes + other.bytes, dealerBytes + other.dealerBytes);
  }
}
