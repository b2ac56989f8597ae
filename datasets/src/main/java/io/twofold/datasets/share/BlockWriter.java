package io.twofold.datasets.share;

import io.twofold.datasets.parquet.ParquetRows;
import io.twofold.datasets.source.Rows;
import io.twofold.datasets.value.ColumnType;
import io.twofold.protocols.material.Prg;
import io.twofold.protocols.material.Seed;
import io.twofold.protocols.ring.Arithmetic;
import io.twofold.protocols.ring.Bitwise;
import io.twofold.protocols.ring.Limbs;
import io.twofold.spark.format.Flag;
import io.twofold.spark.format.TableColumn;
import io.twofold.spark.format.TableManifest;
import io.twofold.spark.storage.BlockTable;
import io.twofold.spark.storage.SharedFolders;
import io.twofold.spark.storage.Storage;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.schema.Type;

/**
 * Splits a block in two shares and writes both. The masks are a function of the seed and the block,
 * so every attempt writes the same bytes, and any two attempts' halves fit together.
 */
record BlockWriter(Storage storage, Seed seed, Half one, Half two)
    implements Rows.BlockSink<BlockPiece> {

  /** One party's table. */
  record Half(TableManifest manifest, Path folder) implements Serializable {
    /** Fails if tasks wrote the blocks where the driver cannot see them. */
    void requireBlocks(Storage storage) {
      Path open = TableManifest.publicFolder(folder);
      SharedFolders.requireBlocks(
          storage,
          manifest.columns().stream().anyMatch(TableColumn::secret)
              ? manifest.shares(folder)
              : new BlockTable(open, manifest.id(), manifest.rows(), manifest.blockRows()));
    }
  }

  @Override
  public void accept(int block, List<BlockPiece> pieces) {
    writeShares(block, pieces);
    writePublic(block, pieces);
  }

  private void writeShares(int block, List<BlockPiece> pieces) {
    int rows = pieces.stream().mapToInt(piece -> piece.rows).sum();
    Prg masks = new Prg(seed).stream(block);
    Map<String, Limbs> first = new LinkedHashMap<>();
    Map<String, Limbs> second = new LinkedHashMap<>();
    List<TableColumn> columns = one.manifest().columns();
    for (int i = 0; i < columns.size(); i++) {
      TableColumn column = columns.get(i);
      if (!column.secret()) {
        continue;
      }
      Limbs values = Limbs.zeros(rows, column.bits());
      Limbs flags = Limbs.zeros(rows, 64);
      for (BlockPiece piece : pieces) {
        values.paste(piece.offset, Limbs.of(piece.held[i]));
        flags.paste(piece.offset, Limbs.of(piece.held[i][values.count()]));
      }
      Limbs mask = masks.column(rows, column.bits());
      first.put(column.field(), mask);
      second.put(column.field(), Arithmetic.subtract(values, mask, column.bits()));
      if (column.nullable() || column.nonFinite()) {
        Limbs flagMask = masks.column(rows, 64);
        first.put(Flag.fieldOf(column.field()), flagMask);
        second.put(Flag.fieldOf(column.field()), Bitwise.xor(flags, flagMask, 64));
      }
    }
    if (!first.isEmpty()) {
      one.manifest().shares(one.folder()).write(storage, block, first);
      two.manifest().shares(two.folder()).write(storage, block, second);
    }
  }

  /** With no pieces, it writes a file that has only the schema. */
  void writePublic(int block, List<BlockPiece> pieces) {
    List<TableColumn> columns = one.manifest().columns();
    List<Type> fields = new ArrayList<>();
    fields.add(ParquetRows.field(TableManifest.ROW_FIELD, ColumnType.of(ColumnType.Kind.BIGINT)));
    List<Integer> clear = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      if (!columns.get(i).secret()) {
        clear.add(i);
        fields.add(
            ParquetRows.field(columns.get(i).field(), ColumnType.parse(columns.get(i).type())));
      }
    }
    if (clear.isEmpty()) {
      return;
    }
    List<BlockPiece> ordered =
        pieces.stream().sorted(Comparator.comparingInt(piece -> piece.offset)).toList();
    long firstRow = (long) block * one.manifest().blockRows();
    String name = one.manifest().shares(one.folder()).file(block).getName();
    byte[] file =
        ParquetRows.toBytes(
            fields,
            sink -> {
              for (BlockPiece piece : ordered) {
                for (int r = 0; r < piece.rows; r++) {
                  List<Object> row = new ArrayList<>(fields.size());
                  row.add(firstRow + piece.offset + r);
                  for (int column : clear) {
                    row.add(piece.clear[column][r]);
                  }
                  sink.write(row);
                }
              }
            });
    for (Half half : List.of(one, two)) {
      Path path = new Path(TableManifest.publicFolder(half.folder()), name);
      storage.write(path, out -> out.write(file));
    }
  }
}
