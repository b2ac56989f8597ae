package io.twofold.spark.ir;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement that has a result.
 *
 * @param names what the analyst sees above each of the plan's columns
 */
public record Query(LogicalPlan plan, List<String> names) {
  /** A result of one column of text, with a row for each line. */
  public static Query ofLines(String name, List<String> lines) {
    List<List<@Nullable Object>> rows =
        lines.stream()
            .map(line -> Collections.<@Nullable Object>singletonList(Utf8.of(line)))
            .toList();
    Column column = Column.create(name, SqlType.STRING);
    return new Query(new LogicalPlan.Values(List.of(column), rows), List.of(name));
  }
}
