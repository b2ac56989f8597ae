package io.twofold.spark.frontend;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;

/**
 * A plan's rows, computed once and kept on the cluster. They stay in Spark's binary form, many to
 * an array, since an object for each value would take far longer to store and to read.
 */
record KeptRows(JavaRDD<byte[]> batches, int columns) {
  private static final int BATCH_BYTES = 1 << 18;

  static KeptRows of(JavaRDD<InternalRow> rows, List<DataType> types) {
    DataType[] schema = types.toArray(DataType[]::new);
    return new KeptRows(
        rows.mapPartitions(part -> new Packing(part, schema))
            .persist(StorageLevel.MEMORY_AND_DISK()),
        schema.length);
  }

  /** One object serves all the rows of a partition. */
  JavaRDD<InternalRow> rows() {
    int count = columns;
    return batches.mapPartitions(part -> new Unpacking(part, count));
  }

  List<InternalRow> collect() {
    List<InternalRow> rows = new ArrayList<>();
    new Unpacking(batches.collect().iterator(), columns)
        .forEachRemaining(row -> rows.add(row.copy()));
    return rows;
  }

  void release() {
    batches.unpersist(false);
  }

  /** Each row is its length in a word, and then its bytes. */
  private static final class Packing implements Iterator<byte[]> {
    private final Iterator<InternalRow> rows;
    private final DataType[] schema;
    private @Nullable UnsafeProjection toBinary;

    Packing(Iterator<InternalRow> rows, DataType[] schema) {
      this.rows = rows;
      this.schema = schema;
    }

    @Override
    public boolean hasNext() {
      return rows.hasNext();
    }

    @Override
    public byte[] next() {
      byte[] batch = new byte[2 * BATCH_BYTES];
      int size = 0;
      while (size < BATCH_BYTES && rows.hasNext()) {
        UnsafeRow row = binary(rows.next());
        int end = Math.addExact(size + Long.BYTES, row.getSizeInBytes());
        batch = end > batch.length ? Arrays.copyOf(batch, end) : batch;
        Platform.putLong(batch, Platform.BYTE_ARRAY_OFFSET + size, row.getSizeInBytes());
        row.writeToMemory(batch, Platform.BYTE_ARRAY_OFFSET + (long) size + Long.BYTES);
        size = end;
      }
      return Arrays.copyOf(batch, size);
    }

    private UnsafeRow binary(InternalRow row) {
      if (row instanceof UnsafeRow binary) {
        return binary;
      }
      if (toBinary == null) {
        toBinary = UnsafeProjection.create(schema);
      }
      return toBinary.apply(row);
    }
  }

  private static final class Unpacking implements Iterator<InternalRow> {
    private final Iterator<byte[]> batches;
    private final UnsafeRow row;
    private byte[] batch = {};
    private int at;

    Unpacking(Iterator<byte[]> batches, int columns) {
      this.batches = batches;
      row = new UnsafeRow(columns);
    }

    @Override
    public boolean hasNext() {
      return at < batch.length || batches.hasNext();
    }

    @Override
    public InternalRow next() {
      if (at == batch.length) {
        batch = batches.next();
        at = 0;
      }
      int size = (int) Platform.getLong(batch, Platform.BYTE_ARRAY_OFFSET + (long) at);
      Objects.checkFromIndexSize(at + Long.BYTES, size, batch.length);
      row.pointTo(batch, Platform.BYTE_ARRAY_OFFSET + (long) at + Long.BYTES, size);
      at += Long.BYTES + size;
      return row;
    }
  }
}
