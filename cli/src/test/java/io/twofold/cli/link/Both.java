package io.twofold.cli.link;

import io.twofold.protocols.Party;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Runs the two parties at once, each on a thread of its own. */
final class Both {
  private Both() {}

  static <T> CompletableFuture<T> start(Supplier<T> action) {
    return CompletableFuture.supplyAsync(action, task -> new Thread(task).start());
  }

  static <T> List<T> results(Function<Party, T> action) {
    return startBoth(action).stream().map(CompletableFuture::join).toList();
  }

  /** What each party threw, party 1 first. */
  static List<Throwable> errors(Function<Party, ?> action) {
    return startBoth(action).stream().map(Both::error).toList();
  }

  static Throwable error(CompletableFuture<?> party) {
    try {
      party.join();
    } catch (CompletionException e) {
      return e.getCause();
    }
    throw new AssertionError("The party did not fail");
  }

  private static <T> List<CompletableFuture<T>> startBoth(Function<Party, T> action) {
    return Stream.of(Party.values()).map(party -> start(() -> action.apply(party))).toList();
  }
}
