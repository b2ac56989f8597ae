package io.twofold.api;

import io.twofold.spark.engine.Planner;
import io.twofold.spark.shim.SparkVersion;
import org.apache.spark.sql.SparkSessionExtensions;
import org.jspecify.annotations.NullMarked;
import scala.runtime.AbstractFunction1;
import scala.runtime.BoxedUnit;

/**
 * The value of {@code spark.sql.extensions} at a party. The share tables in {@code
 * spark.twofold.data} are then tables of the session, and the {@code sec_} functions are known.
 */
@NullMarked
public final class TwofoldExtension extends AbstractFunction1<SparkSessionExtensions, BoxedUnit> {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    SparkVersion.requireSupported();
    Planner.install(extensions);
    return BoxedUnit.UNIT;
  }
}
