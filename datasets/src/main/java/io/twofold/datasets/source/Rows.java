package io.twofold.datasets.source;

import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;

/** A table's rows, in numbered parts. */
public interface Rows extends AutoCloseable {
  /** Work on one part. */
  @FunctionalInterface
  interface Pass<R> extends Serializable {
    R over(int part, Cursor rows) throws IOException;
  }

  /** Consecutive rows of one block. */
  interface Piece extends Serializable {
    int block();
  }

  /** Takes all the pieces of one block, in any order. It may be given them more than once. */
  @FunctionalInterface
  interface BlockSink<P> extends Serializable {
    void accept(int block, List<P> pieces);
  }

  Rows through(RowStep step);

  /** The result of the pass on each part, in order. */
  <R extends Serializable> List<R> scan(Pass<R> pass);

  /** Cuts each part into pieces, in the order of their blocks, and brings each block together. */
  <P extends Piece> void regroup(Pass<Iterator<P>> cut, int blocks, BlockSink<P> sink);

  /** Frees whatever keeps the rows. */
  @Override
  void close();
}
