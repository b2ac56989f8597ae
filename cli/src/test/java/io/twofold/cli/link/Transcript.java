package io.twofold.cli.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.twofold.protocols.Party;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Every masked message and every finished block, in one file that all processes append to. */
record Transcript(String file) implements Serializable {
  Transcript(Path file) {
    this(file.toString());
  }

  Products.Watcher of(Party party, String run) {
    return of(party, run, Products.Watcher.NONE);
  }

  /** Records each step, and then shows it to another watcher. */
  Products.Watcher of(Party party, String run, Products.Watcher next) {
    return new Recorder(this, run + "/" + party.id(), next);
  }

  Map<String, Set<String>> valuesByMask() {
    return lines("send").stream()
        .collect(
            Collectors.groupingBy(
                line -> line[1], Collectors.mapping(line -> line[2], Collectors.toSet())));
  }

  int sends() {
    return lines("send").size();
  }

  void assertNoMaskCoversTwoValues() {
    assertThat(valuesByMask().values()).isNotEmpty().allMatch(values -> values.size() == 1);
  }

  /** RUN/PARTY/STAGE/BLOCK, once for each time that the block was finished. */
  List<String> finished(String run) {
    return lines("block").stream()
        .map(line -> line[1])
        .filter(b -> b.startsWith(run + "/"))
        .toList();
  }

  private List<String[]> lines(String kind) {
    try {
      return Files.exists(Path.of(file))
          ? Files.readAllLines(Path.of(file)).stream()
              .map(line -> line.split(" "))
              .filter(line -> line[0].equals(kind))
              .toList()
          : List.of();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void append(String line) {
    try {
      Files.writeString(
          Path.of(file), line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private record Recorder(Transcript transcript, String who, Products.Watcher next)
      implements Products.Watcher {
    @Override
    public void beforeBlock(int stage, int block) {
      next.beforeBlock(stage, block);
    }

    @Override
    public void beforeSend(Products.Send send) {
      next.beforeSend(send);
      long[][] value = {send.masked().limb(0), send.masked().limb(1)};
      transcript.append("send " + send.mask() + " " + Arrays.deepHashCode(value));
    }

    @Override
    public void afterSend(Products.Send send) {
      next.afterSend(send);
    }

    @Override
    public void afterBlock(int stage, int block) {
      transcript.append("block " + who + "/" + stage + "/" + block);
      next.afterBlock(stage, block);
    }
  }
}
