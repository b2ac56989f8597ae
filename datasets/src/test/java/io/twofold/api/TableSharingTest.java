package io.twofold.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.StoredTable;
import io.twofold.datasets.TestSpark;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableSharingTest {
  @TempDir Path root;

  private static Dataset<Row> people(int count) {
    return TestSpark.session()
        .range(0, count, 1, 1)
        .selectExpr("id", "id + 20 AS age", "concat('p', id, '@example.org') AS mail");
  }

  @Test
  void aDryRunSaysWhatThePartiesWouldLearnAndWarnsOfIdentifiers() {
    String report =
        TableSharing.of(people(3), "t")
            .publicColumns("id")
            .range("age", "0", "120")
            .categories("mail")
            .minGroup(5)
            .dryRun();
    assertThat(report)
        .containsPattern("id +BIGINT +EVERY VALUE")
        .containsPattern("age +BIGINT +within 0 to 120; no NULL")
        .contains("the list 'p0@example.org', 'p1@example.org', 'p2@example.org'")
        .contains("there are 3 rows", "at least 5 rows", "'mail' look like identifiers");
  }

  @Test
  void replacesATableOnlyWhenAsked() {
    StoredTable table = new StoredTable(root, "t");
    TableSharing.of(people(3), "t").writeTo(table.out(1), table.out(2));
    TableSharing again = TableSharing.of(people(1), "t");
    assertThatThrownBy(() -> again.writeTo(table.out(1), table.out(2)))
        .isInstanceOf(IllegalArgumentException.class);
    again.overwrite().writeTo(table.out(1), table.out(2));
    assertThat(table.values("age")).containsExactly("20");
  }

  @Test
  void refusesNestedColumnsAndOneFolderForBoth() {
    Dataset<Row> nested = people(1).selectExpr("array(id) AS ids");
    assertThatThrownBy(() -> TableSharing.of(nested, "t").dryRun())
        .hasMessageContaining("'ids' has the type ARRAY<BIGINT>");
    assertThatThrownBy(() -> TableSharing.of(people(1), "t").writeTo(root + "/a", root + "/a/"))
        .hasMessageContaining("both shares");
  }
}
