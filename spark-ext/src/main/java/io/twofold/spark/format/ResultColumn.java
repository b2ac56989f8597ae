package io.twofold.spark.format;

import java.io.Serializable;
import java.util.List;

/**
 * One column of a result, or one part of a struct or array. Each has a field of {@link Flag}s, and
 * each without parts has a field of values, which is zero under a flag.
 *
 * @param type the SQL type, as Spark writes it in DDL; the value may exceed that type's range
 * @param bits the width of the value, read as two's complement
 * @param significantBits to how many bits a {@link Encoding.Kind#FLOATING} value was rounded
 */
public record ResultColumn(
    String name,
    String field,
    String type,
    Encoding encoding,
    int bits,
    int significantBits,
    List<ResultColumn> parts)
    implements Serializable {

  public ResultColumn {
    parts = List.copyOf(parts);
  }
}
