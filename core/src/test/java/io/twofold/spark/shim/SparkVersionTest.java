package io.twofold.spark.shim;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.protocols.Refusal;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which Spark a set of jars accepts. */
class SparkVersionTest {
  @ParameterizedTest
  @CsvSource({
    "3.4.4, 2.12.17",
    "3.5.5, 2.13.8",
    "4.4.0, 2.13.17",
    "4.30.0, 2.13.17",
    "5.0.0, 3.3.1"
  })
  void anyOtherVersionIsNamedInOneSentence(String spark, String scala) {
    SparkVersion.requireSupported("4.2.1-vendor-1", "2.13.17", "2.13");
    SparkVersion.requireSupported("3.5.0", "2.12.18", "2.12");
    assertThatThrownBy(() -> SparkVersion.requireSupported(spark, scala, "2.13"))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("Spark 4.0 to 4.3", "this is Spark " + spark);
  }
}
