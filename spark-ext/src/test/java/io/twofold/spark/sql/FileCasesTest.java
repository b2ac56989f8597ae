package io.twofold.spark.sql;

import static io.twofold.datasets.input.ReadOptions.DETECT;
import static io.twofold.datasets.share.SharingOptions.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.twofold.datasets.input.FileInput;
import io.twofold.datasets.input.LineRanges;
import io.twofold.datasets.input.ReadOptions;
import io.twofold.datasets.share.Destination;
import io.twofold.datasets.share.PseudonymKey;
import io.twofold.datasets.share.Sharing;
import io.twofold.datasets.share.SharingOptions;
import io.twofold.datasets.source.Input;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import io.twofold.protocols.Party;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Files that are easily misread, from the file to the query's answer. */
class FileCasesTest {
  @RegisterExtension static final Stage STAGE = new Stage();

  private static final Path CASES =
      Path.of(System.getProperty("twofold.referenceData", "none"), "..", "cases", "files");

  private final Study study = STAGE.study();

  private void share(String name, String file, SharingOptions options, ReadOptions reading) {
    Input input =
        FileInput.open(Study.STORAGE, study::plain, CASES.resolve(file).toString(), reading);
    String one = study.path(Party.ONE, "data");
    Sharing.share(
        input, name, options, Destination.of(Study.STORAGE, one, study.path(Party.TWO, "data")));
  }

  private void assertRefused(String file, SharingOptions options, String... words) {
    assertThatThrownBy(() -> share("refused", file, options, DETECT))
        .hasMessageContainingAll(words);
  }

  private static ReadOptions trial(DecimalMark mark, String... skippedLines) {
    LineRanges skipped = LineRanges.parse("--skip-line", List.of(skippedLines));
    return new ReadOptions(
        null,
        null,
        mark,
        null,
        null,
        null,
        skipped,
        LineRanges.NONE,
        null,
        null,
        null,
        true,
        false);
  }

  @Test
  void eachCaseGivesItsAnswerAtOnceOrAfterOneRefusal() {
    assumeTrue(Files.isDirectory(CASES), "The reference data is absent");
    SharingOptions phones = DEFAULT.withPseudonym(new PseudonymKey(new byte[32]), "tel");
    assertRefused("phones-a.csv", phones, "line 2", "tel=STRING", "tel=BIGINT");
    share("a", "phones-a.csv", phones, trial(null));
    share("b", "phones-b.csv", phones, DETECT);
    share("codes", "codes.csv", DEFAULT.withCategory("dx"), DETECT);
    assertRefused("thousands-beside-period.csv", DEFAULT, "'Valor'", "--decimal-mark");
    share("v", "thousands-beside-period.csv", DEFAULT, trial(DecimalMark.COMMA));
    assertRefused("total-then-source.csv", DEFAULT, "--skip-line 5-6 ");
    share("total", "total-then-source.csv", DEFAULT, trial(null, "5-6"));
    assertRefused("footer.csv", DEFAULT, "--skip-line 15-19 ");
    share("footer", "footer.csv", DEFAULT, trial(null, "15-19"));
    share("js", "by-column.json", DEFAULT, DETECT);
    share("short", "short-rows.csv", DEFAULT, DETECT);
    share("labs", "all-null.csv", DEFAULT, DETECT);
    share("nanos", "nanoseconds.parquet", DEFAULT, DETECT);
    assertThat(
            study.run(
                "SELECT count(*) FROM a JOIN b ON a.tel = b.tel",
                "SELECT count(*) FROM (SELECT dx FROM codes GROUP BY dx)",
                "SELECT sum(Valor) FROM v",
                "SELECT count(*), sum(cases) FROM total",
                "SELECT count(*), sum(cases) FROM footer",
                "SELECT count(*) FROM js",
                "SELECT count(*), sum(a), sum(b) FROM short",
                "SELECT count(lab), avg(lab) FROM labs",
                "SELECT count(*), sum(x) FROM nanos"))
        .map(answer -> answer.rows().get(0).toString())
        .containsExactly(
            "[2]",
            "[6]",
            "[5032]",
            "[3, 60]",
            "[12, 78]",
            "[3]",
            "[4, 16, 20]",
            "[0, null]",
            "[4, 8.0]");
  }

  @Test
  void aColumnWithNoValuesServesAsAnyType() {
    study
        .csv("blank", "id,lab\n1,\n2,\n5,\n", DEFAULT)
        .csv("bare", "id,lab\n", DEFAULT)
        .table("frame", "SELECT id, NULL AS lab FROM range(3)", flags -> flags);
    List<String> queries = new ArrayList<>();
    for (String table : List.of("blank", "bare", "frame")) {
      queries.add("SELECT count(lab), avg(lab), sum(lab * id), stddev(lab) FROM " + table);
      queries.add("SELECT count(*) FROM " + table + " WHERE lab > 3 OR lab = 'x' OR lab IS NULL");
    }
    queries.add("SELECT max(lab), min(year(lab)), median(lab), count(DISTINCT lab) FROM blank");
    queries.add("SELECT lab, count(*), sum(id) FROM blank GROUP BY lab");
    queries.add("SELECT lab, count(*), sum(id) FROM bare GROUP BY lab");
    study.assertLikeSpark(queries.toArray(String[]::new));
  }
}
