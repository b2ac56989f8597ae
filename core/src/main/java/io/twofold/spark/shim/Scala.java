package io.twofold.spark.shim;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import scala.collection.JavaConverters;

/** Between Java's collections and those of Scala 2.12 or 2.13. */
@SuppressWarnings("deprecation") // JavaConverters is the only converter that both have.
public final class Scala {
  private Scala() {}

  /** A Scala list is a Seq in both versions, although Seq names different types in them. */
  public static <T> scala.collection.immutable.List<T> seq(List<? extends T> items) {
    return JavaConverters.asScalaBuffer(new ArrayList<T>(items)).toList();
  }

  public static <T> scala.collection.immutable.List<T> emptySeq() {
    return seq(List.of());
  }

  public static <T> List<T> list(scala.collection.Iterable<? extends T> items) {
    return new ArrayList<>(JavaConverters.asJavaCollection(items));
  }

  public static <K, V> Map<K, V> toJava(scala.collection.Map<K, V> map) {
    return new HashMap<>(JavaConverters.mapAsJavaMap(map));
  }

  public static <K, V> scala.collection.immutable.Map<K, V> toScala(Map<K, V> map) {
    scala.collection.immutable.HashMap<K, V> all = new scala.collection.immutable.HashMap<>();
    for (Map.Entry<K, V> entry : map.entrySet()) {
      all = all.updated(entry.getKey(), entry.getValue());
    }
    return all;
  }
}
