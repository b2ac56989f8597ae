package io.twofold.spark.catalyst;

import io.twofold.spark.format.TableManifest;
import io.twofold.spark.storage.Storage;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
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
public record ShareTable(TableManifest manifest, Path folder) implements SupportsRead {
  /** The table of this name, in any letter case, in a party's data folder. */
  public static Optional<ShareTable> find(Storage storage, String data, String name) {
    return names(storage, data).stream()
        .filter(name::equalsIgnoreCase)
        .map(found -> new Path(storage.qualify(data), found))
        .findFirst()
        .map(
            folder ->
                new ShareTable(
                    TableManifest.FORMAT.read(storage, TableManifest.file(folder)), folder));
  }

  public static List<String> names(Storage storage, String data) {
    Path root = storage.qualify(data);
    return storage.list(root).stream()
        .filter(name -> storage.exists(TableManifest.file(new Path(root, name))))
        .toList();
  }

  public static Optional<ShareTable> of(LogicalPlan plan) {
    return plan instanceof DataSourceV2Relation relation
            && relation.table() instanceof ShareTable table
        ? Optional.of(table)
        : Optional.empty();
  }

  @Override
  public String name() {
    return manifest.name();
  }

  @Override
  @SuppressWarnings("deprecation") // Spark derives columns() from it.
  public StructType schema() {
    return new StructType(
        manifest.columns().stream()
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
