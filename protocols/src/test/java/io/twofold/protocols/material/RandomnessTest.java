package io.twofold.protocols.material;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.twofold.protocols.Party;
import io.twofold.protocols.kit.Execution;
import io.twofold.protocols.ring.Limbs;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RandomnessTest {
  private static final int ROWS = 200_000;

  private final Seed seed = Execution.seed(new Random(1));

  @Test
  void aStreamIsAesOfItsCounterFromWhereverItIsEntered() throws GeneralSecurityException {
    Cipher blocks = Cipher.getInstance("AES/ECB/NoPadding");
    blocks.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(seed.exposeSecretBytes(), "AES"));
    ByteBuffer counters = ByteBuffer.allocate(16 * 3000);
    LongStream.range(0, 3000).forEach(block -> counters.putLong(7).putLong(block));
    long[] expected = new long[6000];
    ByteBuffer.wrap(blocks.doFinal(counters.array()))
        .order(ByteOrder.LITTLE_ENDIAN)
        .asLongBuffer()
        .get(expected);

    Prg prg = new Prg(seed);
    for (int from : new int[] {0, 1, 2, 255, 1001}) {
      prg.stream(7, from);
      int at = from;
      for (int count : new int[] {3, 1, 256, 4000}) {
        assertThat(prg.words(count)).isEqualTo(Arrays.copyOfRange(expected, at, at + count));
        at += count;
      }
    }
  }

  /** Of density 1/R, its binary logarithm is uniform; so are its low bits. */
  @ParameterizedTest
  @ValueSource(ints = {63, 116, 200})
  void aMantissaIsUniformInItsGroup(int bits) {
    Limbs drawn = new Mask(Party.TWO, Mask.Law.MANTISSA, bits).draw(new Prg(seed), ROWS);
    int[] octiles = new int[8];
    int[] lowBits = new int[8];
    for (int row = 0; row < ROWS; row++) {
      double mantissa = Math.scalb(drawn.unsigned(row, 64 * drawn.count()).doubleValue(), -bits);
      octiles[(int) (8 * Math.log(mantissa) / Math.log(2))]++;
      lowBits[(int) drawn.limb(0)[row] & 7]++;
    }
    int fiveSigmas = (int) (5 * Math.sqrt(ROWS * 7 / 64.0));
    IntStream.concat(IntStream.of(octiles), IntStream.of(lowBits))
        .forEach(count -> assertThat(count).isCloseTo(ROWS / 8, within(fiveSigmas)));
  }

  @Test
  void secretsPrintNothing() {
    assertThat(seed).hasToString("Seed[secret]");
    assertThat(new Prg(seed).column(3, 128)).hasToString("Limbs[2 x 3]");
  }

  @Test
  void aStreamsBytesAreItsWords() {
    Seed seed = Seed.random();
    ByteBuffer words = ByteBuffer.allocate(8000).order(ByteOrder.LITTLE_ENDIAN);
    words.asLongBuffer().put(new Prg(seed).words(1000));
    for (int count : new int[] {0, 1, 2047, 2048, 4100, 7999}) {
      assertThat(new Prg(seed).bytes(count)).isEqualTo(Arrays.copyOf(words.array(), count));
    }
  }
}
