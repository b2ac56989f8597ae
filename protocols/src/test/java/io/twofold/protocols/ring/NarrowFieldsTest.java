package io.twofold.protocols.ring;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class NarrowFieldsTest {
  @Test
  void fieldsLieEndToEndAsInOneLongNumber() {
    Random random = new Random(3);
    for (int bits = 1; bits <= 31; bits++) {
      int[] values = random.ints(16 + random.nextInt(90)).toArray();
      int keep = -1 >>> -bits;
      NarrowFields fields = NarrowFields.zeros(values.length, bits);
      fields.write(0, 16, values);
      fields.write(16, values.length - 16, Arrays.copyOfRange(values, 16, values.length));

      BigInteger whole = BigInteger.ZERO;
      for (int i = 0; i < values.length; i++) {
        whole = whole.or(BigInteger.valueOf(values[i] & keep).shiftLeft(i * bits));
      }
      for (int i = 0; i < fields.bytes().length; i++) {
        assertThat(fields.bytes()[i]).isEqualTo(whole.shiftRight(8 * i).byteValue());
      }
      int[] read = fields.read(5, values.length - 5, new int[values.length - 5]);
      assertThat(Arrays.stream(read).map(each -> each & keep).toArray())
          .isEqualTo(Arrays.stream(values).skip(5).map(each -> each & keep).toArray());
    }
  }
}
