package io.twofold.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.datasets.share.SharingOptions;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Stays and ages from a file of the reference data. The other cases are in dates.sql. */
class DatesTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private final Study study = STAGE.study().interpreted();

  @Test
  void staysAndAges() {
    Path file =
        Path.of(System.getProperty("twofold.referenceData")).resolve("../cases/files/stays.csv");
    String query =
        "SELECT avg(timestampdiff(HOUR, adm, dis)), sum(floor(months_between(adm, dob) / 12)) FROM stays";
    assertThat(study.csv("stays", file.normalize(), SharingOptions.DEFAULT).rows(query))
        .containsExactly(List.of(27.0, 107L));
  }
}
