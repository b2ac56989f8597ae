package io.twofold.spark.storage;

import io.twofold.protocols.Failure;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The form in which Twofold hands its objects to Spark: Java serialization, between the number of
 * the partition that the object is for and a CRC-32. Every {@code spark.serializer} carries plain
 * bytes without registration, and the CRC holds whether or not Spark compresses its shuffle.
 */
public final class Serialized {
  private Serialized() {}

  public static byte[] of(Serializable value) {
    return forPartition(0, value);
  }

  public static byte[] forPartition(int partition, Serializable value) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(partition).array());
    SerializationUtils.serialize(value, out);
    out.writeBytes(new byte[Integer.BYTES]);
    byte[] bytes = out.toByteArray();
    ByteBuffer.wrap(bytes).putInt(bytes.length - Integer.BYTES, checksum(bytes));
    return bytes;
  }

  public static int partitionOf(byte[] bytes) {
    return ByteBuffer.wrap(bytes).getInt();
  }

  /** Checks the CRC before it parses anything. The caller knows the type that it wrote. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <T> T read(byte[] bytes) {
    int end = bytes.length - Integer.BYTES;
    if (end < Integer.BYTES || ByteBuffer.wrap(bytes).getInt(end) != checksum(bytes)) {
      throw damaged();
    }
    // Not SerializationUtils, whose class loader is Spark's and does not see the job's jar.
    try (ObjectInputStream in =
        new ObjectInputStream(
            new ByteArrayInputStream(bytes, Integer.BYTES, end - Integer.BYTES))) {
      return (T) in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("An object from another task could not be read", e);
    }
  }

  /** One partition for each value. */
  public static <T extends Serializable> JavaRDD<T> parallelize(
      JavaSparkContext spark, List<T> values) {
    return spark
        .parallelize(values.stream().map(Serialized::of).toList(), values.size())
        .map(Serialized::<T>read);
  }

  /** Collects values that are all {@link Serializable}. */
  public static <T> List<T> collect(JavaRDD<T> values) {
    return values.map(value -> of((Serializable) value)).collect().stream()
        .map(Serialized::<T>read)
        .toList();
  }

  public static Failure damaged() {
    return new Failure(
        "Data was damaged or lost on its way between this cluster's Spark tasks.",
        "Check the executors' memory and the disks of spark.local.dir, then give the same command"
            + " again.");
  }

  private static int checksum(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
