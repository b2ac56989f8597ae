package io.twofold.cli.launch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class JobProgressTest {
  @Test
  void estimatesWhatIsLeftEveryFewSeconds() {
    List<String> lines = new ArrayList<>();
    AtomicLong millis = new AtomicLong();
    JobProgress progress = new JobProgress(lines::add, millis::get);
    progress.begin("Sharing t");
    progress.stageStarted(10);
    for (int task = 0; task < 10; task++) {
      millis.addAndGet(1000);
      progress.taskEnded();
    }
    assertThat(lines).containsExactly("Sharing t, pass 1: 50%, about 6 s left in this pass");
  }
}
