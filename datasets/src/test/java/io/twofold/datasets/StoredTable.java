package io.twofold.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.format.Encoding;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.TableColumn;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.storage.BlockTable;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Reads both halves of a share table back, with big integers and none of the product's decoding.
 */
public record StoredTable(Path root, String name) {
  public String out(int party) {
    return root.resolve("party " + party).toString();
  }

  public org.apache.hadoop.fs.Path folder(int party) {
    return TestSpark.STORAGE.qualify(out(party) + "/" + name);
  }

  public TableManifest manifest(int party) {
    return TableManifest.FORMAT.read(TestSpark.STORAGE, TableManifest.file(folder(party)));
  }

  public TableColumn column(String column) {
    return manifest(1).columns().stream()
        .filter(each -> each.name().equals(column))
        .findFirst()
        .orElseThrow();
  }

  /** One party's share of a field, over all blocks. */
  public Limbs share(int party, String field, int bits) {
    BlockTable blocks = manifest(party).shares(folder(party));
    Limbs all = Limbs.zeros((int) blocks.rows(), bits);
    for (int block = 0; block < blocks.blocks(); block++) {
      Limbs one = blocks.read(TestSpark.STORAGE, block, Map.of(field, bits)).get(field);
      all.paste(block * blocks.blockRows(), one);
    }
    return all;
  }

  /**
   * A secret column as text: numbers in full without trailing zeros, and flags by their names. It
   * checks that every row is within the bounds.
   */
  public List<String> values(String name) {
    TableColumn column = column(name);
    Limbs one = share(1, column.field(), column.bits());
    Limbs two = share(2, column.field(), column.bits());
    boolean flagged = column.nullable() || column.nonFinite();
    long[] flagsOne = flagged ? share(1, Flag.fieldOf(column.field()), 64).limb(0) : null;
    long[] flagsTwo = flagged ? share(2, Flag.fieldOf(column.field()), 64).limb(0) : null;
    BigInteger modulus = BigInteger.ONE.shiftLeft(column.bits());
    List<String> values = new ArrayList<>();
    for (int row = 0; row < one.rows(); row++) {
      BigInteger sum = one.unsigned(row, column.bits()).add(two.unsigned(row, column.bits()));
      BigInteger held = sum.subtract(column.low()).mod(modulus).add(column.low());
      assertThat(held.compareTo(column.high())).isNotPositive();
      long flags = flagged ? flagsOne[row] ^ flagsTwo[row] : 0;
      values.add(
          flags == 0
              ? show(held, column.encoding())
              : Flag.values()[Long.numberOfTrailingZeros(flags)].name());
    }
    return values;
  }

  private static String show(BigInteger held, Encoding encoding) {
    return switch (encoding.kind()) {
      case NUMBER -> encoding.numberOf(held).stripTrailingZeros().toPlainString();
      case TEXT -> new String(Encoding.toText(held), StandardCharsets.UTF_8);
      case CATEGORY -> encoding.categories().get(held.intValueExact());
      case FLOATING -> throw new AssertionError("Only results are FLOATING");
    };
  }
}
