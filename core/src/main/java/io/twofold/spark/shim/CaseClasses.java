package io.twofold.spark.shim;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Uses case classes of Spark's whose parameters change from version to version. */
public final class CaseClasses {
  private CaseClasses() {}

  /**
   * Calls the primary constructor with its leading arguments, and Scala's defaults for the rest.
   */
  public static <T> T create(Class<T> type, Object... leading) {
    Constructor<?> primary =
        Collections.max(
            List.of(type.getConstructors()), Comparator.comparing(Constructor::getParameterCount));
    Object[] arguments = Arrays.copyOf(leading, primary.getParameterCount());
    try {
      for (int i = leading.length; i < arguments.length; i++) {
        arguments[i] = type.getMethod("$lessinit$greater$default$" + (i + 1)).invoke(null);
      }
      return type.cast(primary.newInstance(arguments));
    } catch (ReflectiveOperationException e) {
      throw failure(type, e);
    }
  }

  /** A parameter's value by its name, or empty if the class has no such parameter. */
  public static Optional<Object> find(Object node, String name) {
    try {
      return Optional.ofNullable(node.getClass().getMethod(name).invoke(node));
    } catch (NoSuchMethodException absent) {
      return Optional.empty();
    } catch (ReflectiveOperationException e) {
      throw failure(node.getClass(), e);
    }
  }

  public static Object get(Object node, String name) {
    return find(node, name)
        .orElseThrow(() -> new IllegalStateException(node.getClass() + " has no " + name));
  }

  /** The elements of a collection, or the parameters of a case class; none for any other value. */
  public static List<Object> parts(@Nullable Object value) {
    if (value instanceof scala.collection.Iterable<?> items) {
      return Scala.list(items);
    }
    return value instanceof scala.Product product
        ? IntStream.range(0, product.productArity()).mapToObj(product::productElement).toList()
        : List.of();
  }

  private static RuntimeException failure(Class<?> type, ReflectiveOperationException e) {
    return e instanceof InvocationTargetException && e.getCause() instanceof RuntimeException thrown
        ? thrown
        : new IllegalStateException("This Spark's " + type.getName() + " cannot be used", e);
  }
}
