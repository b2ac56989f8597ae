package io.twofold.protocols.aggregate;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.twofold.protocols.bits.Bit;
import io.twofold.protocols.kit.Cells;
import io.twofold.protocols.kit.GroupBy;
import io.twofold.protocols.sql.Exponentials;
import io.twofold.protocols.sql.Num;
import io.twofold.protocols.sql.Parts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** NIST's Statistical Reference Datasets. Their values are certified to 15 digits. */
class NistTest {
  private static final double FOURTEEN_DIGITS = 1e-14;
  private static final Path FOLDER =
      Path.of(System.getProperty("twofold.referenceData", ""), "nist");

  private static List<List<String>> read(String name) throws IOException {
    assumeTrue(Files.isDirectory(FOLDER), "The reference data is absent");
    return Files.readAllLines(FOLDER.resolve(name + ".csv")).stream()
        .skip(1)
        .map(line -> List.of(line.split(",")))
        .toList();
  }

  private static List<String> certified(String name, List<String> statistics) throws IOException {
    Map<String, String> values =
        read("certified").stream()
            .filter(row -> row.get(0).equals(name))
            .collect(Collectors.toMap(row -> row.get(1), row -> row.get(2)));
    return statistics.stream().map(values::get).toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Lew",
        "Lottery",
        "Mavro",
        "Michelso",
        "NumAcc1",
        "NumAcc2",
        "NumAcc3",
        "NumAcc4",
        "PiDigits"
      })
  void meanAndStandardDeviation(String name) throws IOException {
    GroupBy.Query query =
        (rows, in) -> {
          Aggregate mean = Sums.mean(rows, in.get(0), Bit.TRUE);
          Aggregate deviation =
              Spread.standardDeviation(rows, in.get(0), Bit.TRUE, Spread.Of.SAMPLE);
          return totals -> Parts.of(List.of(mean.finish(totals), deviation.finish(totals)));
        };
    Cells.assertAgree(
        name,
        GroupBy.whole(read(name), query),
        certified(name, List.of("mean", "sd")),
        FOURTEEN_DIGITS);
  }

  @ParameterizedTest
  @CsvSource({"Norris, 1", "Pontius, 2", "Wampler1, 5", "Wampler2, 5", "Longley, 6"})
  void regression(String name, int predictors) throws IOException {
    GroupBy.Query query =
        (rows, in) -> {
          IntFunction<Num> predictor =
              i -> in.size() > 2 ? in.get(i) : Exponentials.pow(in.get(1), in.get(1).constant(i));
          return LeastSquares.of(
              rows,
              in.get(0),
              IntStream.rangeClosed(1, predictors).mapToObj(predictor).toList(),
              Bit.TRUE);
        };
    List<String> statistics = new ArrayList<>();
    for (String suffix : List.of("", "_sd")) {
      IntStream.rangeClosed(0, predictors).forEach(i -> statistics.add("B" + i + suffix));
    }
    statistics.addAll(List.of("r_squared", "n"));
    Cells.assertAgree(
        name, GroupBy.whole(read(name), query), certified(name, statistics), FOURTEEN_DIGITS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"AtmWtAg", "SiRstv", "SmLs01", "SmLs04", "SmLs07"})
  void analysisOfVariance(String name) throws IOException {
    GroupBy.Query query =
        (rows, in) -> Significance.anova(rows, in.get(1), Levels.of(in.get(0)), Bit.TRUE);
    List<String> expected = certified(name, List.of("f", "between_df", "within_df"));
    Cells.assertAgree(
        name, GroupBy.whole(read(name), query).subList(0, 3), expected, FOURTEEN_DIGITS);
  }
}
