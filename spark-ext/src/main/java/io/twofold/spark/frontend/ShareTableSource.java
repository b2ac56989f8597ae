package io.twofold.spark.frontend;

import io.twofold.spark.ir.ShareTable;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * A share table as Spark sees it. Its columns show their logical types, so that a query is analysed
 * unchanged; its plain scan refuses, so that no operator ever runs on share bytes.
 */
record ShareTableSource(ShareTable table) implements SupportsRead {
  static Optional<ShareTable> of(LogicalPlan plan) {
    return plan instanceof DataSourceV2Relation relation
            && relation.table() instanceof ShareTableSource source
        ? Optional.of(source.table)
        : Optional.empty();
  }

  @Override
  public String name() {
    return table.name();
  }

  @Override
  @SuppressWarnings("deprecation") // Spark derives columns() from it.
  public StructType schema() {
    return new StructType(
        table.manifest().columns().stream()
            .map(c -> new StructField(c.name(), DataType.fromDDL(c.type()), true, Metadata.empty()))
            .toArray(StructField[]::new));
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(TableCapability.BATCH_READ);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    throw Secrecy.cannotShow();
  }

  @Override
  public String toString() {
    return "share table " + name();
  }
}
