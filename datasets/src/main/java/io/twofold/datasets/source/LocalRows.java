package io.twofold.datasets.source;

import io.twofold.protocols.Failure;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Rows that this thread reads, for inputs that take less time to share than Spark to start. */
public record LocalRows(List<Split> splits) implements Rows {
  @Override
  public Rows through(RowStep step) {
    return new LocalRows(
        splits.stream().<Split>map(split -> () -> split.open().through(step)).toList());
  }

  @Override
  public <R extends Serializable> List<R> scan(Pass<R> pass) {
    List<R> results = new ArrayList<>();
    for (int part = 0; part < splits.size(); part++) {
      try (Cursor rows = splits.get(part).open().through(LocalRows::unlessInterrupted)) {
        results.add(pass.over(part, rows));
      } catch (IOException e) {
        throw unreadable(e);
      }
    }
    return results;
  }

  @Override
  public <P extends Piece> void regroup(Pass<Iterator<P>> cut, int blocks, BlockSink<P> sink) {
    List<P> block = new ArrayList<>();
    scan(
        (part, rows) -> {
          for (Iterator<P> pieces = cut.over(part, rows); pieces.hasNext(); ) {
            P piece = pieces.next();
            if (!block.isEmpty() && block.get(0).block() != piece.block()) {
              sink.accept(block.get(0).block(), List.copyOf(block));
              block.clear();
            }
            block.add(piece);
          }
          return part;
        });
    if (!block.isEmpty()) {
      sink.accept(block.get(0).block(), block);
    }
  }

  @Override
  public void close() {}

  private static SourceRow unlessInterrupted(SourceRow row) {
    if (Thread.currentThread().isInterrupted()) {
      throw new Failure("Sharing was interrupted.", "Share the table again.");
    }
    return row;
  }

  /** What to tell the user when the bytes of an input cannot be had. */
  public static Failure unreadable(IOException cause) {
    return new Failure(
        "Could not read the input: " + cause + ".",
        "Check that the file is whole and that you may read it.",
        cause);
  }
}
