package io.twofold.spark.storage;

import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/** A broadcast that travels as {@link Serialized} bytes, which each JVM parses once. */
public record SerializedBroadcast<T extends Serializable>(Broadcast<byte[]> bytes)
    implements Serializable {
  /** Arrays are equal by identity, so an entry lives as long as Spark keeps its bytes. */
  private static final Map<byte[], Object> PARSED =
      Collections.synchronizedMap(new WeakHashMap<>());

  public static <T extends Serializable> SerializedBroadcast<T> of(
      JavaSparkContext spark, T value) {
    byte[] bytes = Serialized.of(value);
    PARSED.put(bytes, value);
    return new SerializedBroadcast<>(spark.broadcast(bytes));
  }

  @SuppressWarnings("unchecked")
  public T value() {
    return (T) PARSED.computeIfAbsent(bytes.value(), Serialized::read);
  }

  public void unpersist(boolean blocking) {
    bytes.unpersist(blocking);
  }
}
