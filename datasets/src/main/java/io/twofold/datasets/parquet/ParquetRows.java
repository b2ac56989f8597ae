package io.twofold.datasets.parquet;

import io.twofold.datasets.value.ColumnType;
import io.twofold.spark.format.ParquetField;
import io.twofold.spark.storage.StreamParquetFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows of values as {@link ColumnType} describes them. A row, a struct and an array are
 * lists.
 */
public final class ParquetRows {
  private ParquetRows() {}

  /** Gives the rows to a writer. */
  @FunctionalInterface
  public interface Content {
    void writeTo(ParquetWriter<List<?>> rows) throws IOException;
  }

  public static Type field(String name, ColumnType type) {
    return ParquetField.of(name, type.ddl());
  }

  public static byte[] toBytes(List<Type> fields, Content content) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      write(bytes, fields, content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  public static void write(OutputStream out, List<Type> fields, Content content)
      throws IOException {
    try (ParquetWriter<List<?>> writer =
        new Builder(out, new MessageType("twofold", fields))
            .withConf(new Configuration(/* loadDefaults= */ false))
            .build()) {
      content.writeTo(writer);
    }
  }

  private static final class Builder extends ParquetWriter.Builder<List<?>, Builder> {
    private final MessageType schema;

    Builder(OutputStream out, MessageType schema) {
      super(new StreamParquetFile(out));
      this.schema = schema;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    @SuppressWarnings("deprecation") // Parquet 1.13, which Spark 3.5 has, knows no other.
    protected WriteSupport<List<?>> getWriteSupport(Configuration unused) {
      return new Support(schema);
    }
  }

  private static final class Support extends WriteSupport<List<?>> {
    private final MessageType schema;
    private @Nullable RecordConsumer consumer;

    Support(MessageType schema) {
      this.schema = schema;
    }

    @Override
    @SuppressWarnings("deprecation") // Parquet 1.13, which Spark 3.5 has, knows no other.
    public WriteContext init(Configuration unused) {
      return new WriteContext(schema, Map.of());
    }

    @Override
    public void prepareForWrite(RecordConsumer consumer) {
      this.consumer = consumer;
    }

    @Override
    public void write(List<?> row) {
      RecordConsumer out = Objects.requireNonNull(consumer);
      out.startMessage();
      writeFields(out, schema, row);
      out.endMessage();
    }
  }

  private static void writeFields(RecordConsumer out, GroupType group, List<?> values) {
    for (int i = 0; i < values.size(); i++) {
      Object value = values.get(i);
      if (value != null) {
        out.startField(group.getFieldName(i), i);
        if (group.getType(i).isPrimitive()) {
          writePrimitive(out, group.getType(i), value);
        } else {
          writeGroup(out, group.getType(i).asGroupType(), (List<?>) value);
        }
        out.endField(group.getFieldName(i), i);
      }
    }
  }

  private static void writeGroup(RecordConsumer out, GroupType group, List<?> values) {
    out.startGroup();
    if (!LogicalTypeAnnotation.listType().equals(group.getLogicalTypeAnnotation())) {
      writeFields(out, group, values);
    } else if (!values.isEmpty()) {
      out.startField(group.getFieldName(0), 0);
      for (int i = 0; i < values.size(); i++) {
        writeGroup(out, group.getType(0).asGroupType(), values.subList(i, i + 1));
      }
      out.endField(group.getFieldName(0), 0);
    }
    out.endGroup();
  }

  private static long unscaled(Object value) {
    return value instanceof BigDecimal decimal
        ? decimal.scaleByPowerOfTen(decimal.scale()).longValue()
        : ((Number) value).longValue();
  }

  private static void writePrimitive(RecordConsumer out, Type type, Object value) {
    switch (type.asPrimitiveType().getPrimitiveTypeName()) {
      case BOOLEAN -> out.addBoolean(((Number) value).longValue() != 0);
      case INT32 -> out.addInteger((int) unscaled(value));
      case INT64 -> out.addLong(unscaled(value));
      case FLOAT -> out.addFloat(((Number) value).floatValue());
      case DOUBLE -> out.addDouble(((Number) value).doubleValue());
      case BINARY, FIXED_LEN_BYTE_ARRAY, INT96 ->
          out.addBinary(
              value instanceof BigDecimal decimal
                  ? Binary.fromConstantByteArray(decimal.unscaledValue().toByteArray())
                  : Binary.fromString((String) value));
    }
  }
}
