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
    JobProgress progress = new JobProgress(words -> {}, millis::get);
    progress.begin(lines::add);
    progress.stageStarted(10);
    for (int task = 0; task < 10; task++) {
      millis.addAndGet(1000);
      progress.taskEnded();
    }
    assertThat(lines).containsExactly("5 of 10 tasks, about 6 s left in this pass");
  }
}
