package io.twofold.datasets.share;

import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.LocalRows;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.source.SourceRow;
import io.twofold.protocols.Failure;
import io.twofold.spark.format.TableColumn;
import io.twofold.spark.format.TableManifest;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** The rows that one part of the source gives to one block, not yet masked. It prints nothing. */
final class BlockPiece implements Rows.Piece {
  private static final long serialVersionUID = 1L;

  private final int block;
  final int offset;
  final int rows;

  /** For each secret column, what {@link HeldValues#drain} gives. */
  final long[][][] held;

  /** For each public column, its values. */
  @SuppressWarnings("serial") // Every kind of value is serializable.
  final @Nullable Object[][] clear;

  private BlockPiece(int block, int offset, int rows, int columns) {
    this.block = block;
    this.offset = offset;
    this.rows = rows;
    held = new long[columns][][];
    clear = new Object[columns][];
  }

  @Override
  public int block() {
    return block;
  }

  /** Cuts a part at the edges of blocks. It fails unless the part is as the survey found it. */
  static final class Cutter implements Iterator<BlockPiece> {
    private final Cursor source;
    private final Survey.Part part;
    private final int blockRows;
    private final List<TableColumn> columns;
    private final HeldValues[] encoders;
    private long done;
    private long fingerprint;

    Cutter(Cursor source, Survey.Part part, TableManifest table) {
      this.source = source;
      this.part = part;
      blockRows = table.blockRows();
      columns = table.columns();
      int most = (int) Math.min(blockRows, part.rows());
      encoders = new HeldValues[columns.size()];
      Arrays.setAll(
          encoders, i -> new HeldValues(columns.get(i), columns.get(i).secret() ? most : 0));
      checkEnd();
    }

    @Override
    public boolean hasNext() {
      return done < part.rows();
    }

    @Override
    public BlockPiece next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      long first = part.firstRow() + done;
      int offset = (int) (first % blockRows);
      int rows = (int) Math.min(blockRows - offset, part.rows() - done);
      BlockPiece piece = new BlockPiece((int) (first / blockRows), offset, rows, columns.size());
      Arrays.setAll(piece.clear, i -> new Object[columns.get(i).secret() ? 0 : rows]);
      for (int r = 0; r < rows; r++) {
        SourceRow row = read();
        if (row == null) {
          throw changed();
        }
        fingerprint = Survey.extend(fingerprint, row);
        for (int i = 0; i < encoders.length; i++) {
          if (columns.get(i).secret()) {
            encoders[i].set(r, row.cell(i));
          } else {
            piece.clear[i][r] = row.cell(i);
          }
        }
      }
      Arrays.setAll(piece.held, i -> encoders[i].drain(columns.get(i).secret() ? rows : 0));
      done += rows;
      checkEnd();
      return piece;
    }

    private void checkEnd() {
      if (!hasNext() && (read() != null || fingerprint != part.fingerprint())) {
        throw changed();
      }
    }

    private @Nullable SourceRow read() {
      try {
        return source.next();
      } catch (IOException e) {
        throw LocalRows.unreadable(e);
      }
    }

    private static Failure changed() {
      return new Failure(
          "The input changed while it was being shared.", "Share it again once it is at rest.");
    }
  }
}
