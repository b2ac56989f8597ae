package io.twofold.spark.ir;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement that has a result.
 *
 * @param names what the analyst sees above each of the plan's columns
 * @param maxJoinRows the greatest of its MAX_JOIN_ROWS hints, or 0
 * @param plainSubqueries those that plain Spark runs inside expressions, for the limit on rows
 */
public record Query(
    LogicalPlan plan, List<String> names, long maxJoinRows, List<LogicalPlan> plainSubqueries) {
  public Query(LogicalPlan plan, List<String> names) {
    this(plan, names, 0, List.of());
  }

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
