package io.twofold.datasets.reveal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.ResultWriter;
import io.twofold.datasets.TestSpark;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Refusal;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.ResultColumn;
import io.twofold.spark.format.ResultManifest;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RevealTest {
  private static final Encoding WHOLE = Encoding.number(0, 0);

  @TempDir Path root;

  private Answer reveal(String one, String two) {
    return Reveal.answers(TestSpark.STORAGE, root + "/" + one, root + "/" + two).get(0);
  }

  @Test
  void dropsFillerAndSortsByRankInEitherOrderOfFolders() {
    new ResultWriter(4)
        .present(1, 0, 1, 1)
        .ranks(3, 0, 1, 2)
        .add("x", "INT", WHOLE, 30, 0, -10, Flag.NULL)
        .write(root, "a");
    Answer answer = reveal("2", "1");
    assertThat(answer.rows()).map(row -> row.get(0)).containsExactly(-10L, null, 30L);
    assertThat(answer.cost()).isEqualTo(new ResultManifest.Cost(9, 200, 3000, 1.0));
    assertThat(answer.notices()).containsExactly("Small groups are withheld.");
    assertThat(reveal("1", "2")).isEqualTo(answer);
  }

  @Test
  void givesEachTypeItsValue() {
    BigInteger huge = BigInteger.TEN.pow(40).negate();
    BigInteger minusThreeQuarters =
        BigInteger.valueOf(-2 & 0xFFFFFFFFL).shiftLeft(64).setBit(63).add(BigInteger.valueOf(3));
    ResultWriter writer = new ResultWriter(1);
    ResultColumn element = writer.part("0", "DOUBLE", WHOLE, 53, Flag.NAN);
    ResultColumn array = writer.group("coef", "ARRAY<DOUBLE>", List.of(element), 0);
    writer
        .add("sum", "BIGINT", WHOLE, huge)
        .add("money", "DECIMAL(5,3)", Encoding.number(2, 0), 2029)
        .add("exact", "DOUBLE", Encoding.number(2, 1), 4058)
        .add("floating", "DOUBLE", Encoding.of(Encoding.Kind.FLOATING), minusThreeQuarters)
        .add("single", "FLOAT", WHOLE, Flag.NEGATIVE_INFINITY)
        .add("truth", "BOOLEAN", WHOLE, 1)
        .add("day", "DATE", WHOLE, -1)
        .add("time", "TIMESTAMP", WHOLE, -1)
        .add(
            "text",
            "STRING",
            Encoding.of(Encoding.Kind.TEXT),
            Encoding.fromText("é".getBytes(StandardCharsets.UTF_8)))
        .add("ward", "STRING", new Encoding(Encoding.Kind.CATEGORY, 0, 0, List.of("a", "b")), 1)
        .add("nothing", "VOID", WHOLE, Flag.NULL)
        .add(writer.group("fit", "STRUCT<coef: ARRAY<DOUBLE>>", List.of(array), 0))
        .write(root, "a");
    assertThat(reveal("1", "2").rows())
        .containsExactly(
            Arrays.asList(
                huge,
                new BigDecimal("20.290"),
                20.29,
                -0.75,
                Float.NEGATIVE_INFINITY,
                true,
                LocalDate.parse("1969-12-31"),
                Instant.parse("1969-12-31T23:59:59.999999Z"),
                "é",
                "b",
                null,
                List.of(List.of(Double.NaN))));
  }

  @Test
  void aShortDecimalSurvivesRoundingTo42Bits() {
    Random random = new Random(3);
    for (int i = 0; i < 5000; i++) {
      BigDecimal decimal =
          new BigDecimal(random.nextDouble() + 0.1)
              .round(new MathContext(1 + random.nextInt(12)))
              .scaleByPowerOfTen(random.nextInt(80) - 40);
      int exponent = Math.getExponent(decimal.doubleValue()) - 41;
      long significand = Math.round(Math.scalb(decimal.doubleValue(), -exponent));
      assertThat(new FloatingValue(false, significand, exponent).toDecimal(42))
          .isEqualByComparingTo(decimal);
    }
  }

  @Test
  void refusesTwoCopiesOfOneShareAndSharesOfDifferentRuns() {
    new ResultWriter(1).add("x", "INT", WHOLE, 1).write(root.resolve("a"), "a");
    new ResultWriter(1).add("x", "INT", WHOLE, 1).write(root.resolve("b"), "b");
    assertThatThrownBy(() -> reveal("a/2", "a/2"))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("both party 2's share");
    assertThatThrownBy(() -> reveal("a/1", "b/2"))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("different runs");
  }

  @Test
  void noAlteredByteChangesTheAnswer() throws IOException {
    new ResultWriter(2).add("x", "INT", WHOLE, 5, 6).write(root, "a");
    Answer right = reveal("1", "2");
    Path block = root.resolve("2/result-a/block-000000.parquet");
    byte[] bytes = Files.readAllBytes(block);
    int noticed = 0;
    for (int at = 0; at < bytes.length; at += 3) {
      bytes[at] ^= 1;
      Files.write(block, bytes);
      bytes[at] ^= 1;
      try {
        assertThat(reveal("1", "2")).isEqualTo(right);
      } catch (Failure damaged) {
        noticed++;
      }
    }
    assertThat(noticed).isPositive();
  }
}
