package io.twofold.datasets.input;

import io.twofold.datasets.source.RowStep;
import io.twofold.datasets.source.Split;
import io.twofold.datasets.value.SpelledNumber.DecimalMark;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The untyped rows of some files. A cell is a {@code String}, a {@code BigDecimal} where the file
 * marks it as a number, or null. No row has data past the last name.
 *
 * @param description what kind of file it is, in words for the owner
 * @param usualMark the decimal mark that files of its kind tend to have, if any
 */
record Grid(
    List<String> names,
    List<Origin> origins,
    String description,
    @Nullable DecimalMark usualMark,
    List<String> warnings) {

  /**
   * The rows of one file.
   *
   * @param noun what their numbers count: "line" or "row"
   */
  record Origin(InputFile file, String noun, List<Split> splits) {
    Origin through(RowStep step) {
      return new Origin(
          file,
          noun,
          splits.stream().<Split>map(split -> () -> split.open().through(step)).toList());
    }
  }

  String firstFile() {
    return origins.get(0).file().name();
  }

  List<Split> splits() {
    return origins.stream().flatMap(origin -> origin.splits().stream()).toList();
  }
}
