package io.twofold.spark.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SchedulingTest {
  @Test
  void bothPartiesPlanTheSameWave() {
    SplittableRandom random = new SplittableRandom(3);
    for (int trial = 0; trial < 2000; trial++) {
      int blocks = 1 + random.nextInt(60);
      Turn first = turn(random, blocks);
      Turn second = turn(random, blocks);
      BitSet tried = some(random, blocks);
      Wave one = Wave.plan(blocks, first, second, tried);
      Wave two = Wave.plan(blocks, second, first, tried);
      assertThat(one.lanes()).isEqualTo(two.lanes()).isLessThanOrEqualTo(first.lanes());
      assertThat(one.own().cardinality()).isLessThanOrEqualTo(second.waveBlocks());
      for (int block : one.own().stream().toArray()) {
        assertThat(first.blocksDone().get(block) && second.blocksDone().get(block)).isFalse();
        // Its messages come from the peer's lane, or else from the log, and then only once.
        assertThat(two.own().get(block)).isNotEqualTo(one.replayed().get(block));
        assertThat(one.replayed().get(block))
            .isEqualTo(second.blocksDone().get(block) && !tried.get(block));
      }
      assertThat(IntStream.range(0, one.lanes()).map(lane -> one.blocksOf(lane).size()).sum())
          .isEqualTo(one.own().cardinality());
    }
  }

  @Test
  void silenceHalvesTheLanesUntilWavesAreCalmAgain() {
    LaneThrottle pace = new LaneThrottle(256, Duration.ofSeconds(15));
    pace.noteStall(100, Duration.ofSeconds(5));
    assertThat(pace.lanes()).isEqualTo(256);
    pace.noteStall(100, Duration.ofSeconds(15));
    pace.noteCalm();
    assertThat(pace.lanes()).isEqualTo(50);
    assertThat(pace.patience()).hasSeconds(30);
    pace.noteCalm();
    assertThat(pace.lanes()).isEqualTo(100);
  }

  @Test
  void progressEstimatesFromTheBlocksOfThisProcess() {
    Progress progress = new Progress("stage 1", 100, 40);
    assertThat(progress.report(41, Duration.ofSeconds(1))).isEmpty();
    assertThat(progress.report(50, Duration.ofSeconds(10)))
        .contains("stage 1: 50% (50 of 100 blocks), about 51 s left");
    assertThat(progress.report(51, Duration.ofSeconds(11))).isEmpty();
    assertThat(progress.report(70, Duration.ofMinutes(9)).orElseThrow()).endsWith("9 min left");
  }

  private static Turn turn(SplittableRandom random, int blocks) {
    String done = Turn.encode(some(random, blocks));
    return new Turn(64, done, 1 + random.nextInt(5), 1 + random.nextInt(40), false, 0);
  }

  private static BitSet some(SplittableRandom random, int blocks) {
    return BitSet.valueOf(new long[] {random.nextLong()}).get(0, blocks);
  }
}
