package io.twofold.spark.admission;

import java.util.List;
import java.util.Optional;

/** What admission asks of the party's Spark session. None of it runs any of the analyst's SQL. */
public interface SessionCatalog {
  SyntaxNode parse(String sql);

  /** The group under which Spark documents a built-in function; empty for any other name. */
  Optional<String> groupOfFunction(String name);

  boolean isBuiltInTableFunction(String name);

  boolean hasDatabase(String name);

  boolean hasTemporaryView(List<String> name);

  boolean hasTable(List<String> name);
}
