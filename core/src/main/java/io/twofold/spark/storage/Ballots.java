package io.twofold.spark.storage;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.fs.Path;

/**
 * Lets several writers agree on the bytes of one new file, where the file system cannot create a
 * file exclusively. It is Paxos with the folder as its one acceptor, and needs only that a listing
 * shows every file that was written before it began. A crash leaves no lock.
 *
 * <p>A writer announces a ballot above all that it sees, and lists the folder. It votes for the
 * bytes of the highest vote there, or for its own if there is none, and lists again. If there is
 * still no higher ballot, then every later writer will see this vote and repeat it.
 *
 * <p>Ballots are never deleted, since a slow writer may still depend on them.
 */
final class Ballots {
  private static final String BALLOT = "[0-9]{9}-[0-9a-f-]{36}";
  private static final String VOTE = ".vote";
  private static final int MAX_BYTES = 256 << 20;
  private static final int MAX_PAUSE_DOUBLINGS = 7;

  private final Storage storage;
  private final Path file;
  private final Path folder;

  Ballots(Storage storage, Path file) {
    this.storage = storage;
    this.file = file;
    folder = new Path(file.getParent(), ".ballots/" + file.getName());
  }

  /** The same bytes for every caller, which are those that one of them proposed. */
  byte[] decide(byte[] proposal) {
    for (int tries = 0; ; tries++) {
      String ballot = nextBallot();
      storage.write(new Path(folder, ballot), out -> {});
      List<String> seen = names();
      if (isHighest(ballot, seen)) {
        byte[] bytes = highestVote(seen).orElse(proposal);
        storage.write(new Path(folder, ballot + VOTE), out -> out.write(bytes));
        if (isHighest(ballot, names())) {
          return bytes;
        }
      }
      // Writers that keep outbidding each other are parted by pauses of random length.
      long mostMillis = 20L << Math.min(tries, MAX_PAUSE_DOUBLINGS);
      LockSupport.parkNanos(
          TimeUnit.MILLISECONDS.toNanos(ThreadLocalRandom.current().nextLong(mostMillis)));
      if (storage.exists(file)) {
        return storage.read(file, MAX_BYTES);
      }
    }
  }

  /** The bytes that a writer has voted for, which may or may not have been decided. */
  Optional<byte[]> highestVote() {
    return highestVote(names());
  }

  private Optional<byte[]> highestVote(List<String> names) {
    return names.stream()
        .filter(name -> name.endsWith(VOTE))
        .max(String::compareTo)
        .map(name -> storage.read(new Path(folder, name), MAX_BYTES));
  }

  private String nextBallot() {
    int last = names().stream().mapToInt(n -> Integer.parseInt(n.substring(0, 9))).max().orElse(0);
    return String.format(Locale.ROOT, "%09d-%s", last + 1, UUID.randomUUID());
  }

  private static boolean isHighest(String ballot, List<String> names) {
    return names.stream().allMatch(name -> name.compareTo(ballot + VOTE) <= 0);
  }

  private List<String> names() {
    return storage.list(folder).stream()
        .filter(name -> name.matches(BALLOT + "(\\" + VOTE + ")?"))
        .toList();
  }
}
