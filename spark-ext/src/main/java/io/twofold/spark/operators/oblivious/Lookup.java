package io.twofold.spark.operators.oblivious;

import io.twofold.spark.operators.stage.Numbering;
import io.twofold.spark.physical.SharedField;
import java.util.List;

/**
 * Gives each row of a target table the fields of a source row, by key. Both tables are sorted
 * together, the source first among equal keys; the source's fields are filled down, and moved back.
 */
public record Lookup(FieldSteps steps) {
  /**
   * The table that is searched.
   *
   * @param valid only such a row can be found; keys may repeat among the others
   */
  public record Source(SharedField keys, SharedField valid, List<SharedField> fields) {}

  /**
   * A bit that says whether a valid source row has the target row's key, and then the fields of the
   * last such row. Without one they are those of some other valid row, or zeros.
   */
  public List<SharedField> equal(Source source, SharedField keys, Numbering target) {
    List<SharedField> both = concatenate(source, keys, target);
    List<SharedField> sorted = sort(steps.shortened(both.get(0)), both);
    // The flag is filled down too, to tell the zeros before the first valid row from a key of 0.
    List<SharedField> filled = new Scans(steps).fillDown(sorted.get(2), FieldSteps.from(1, sorted));
    List<SharedField> found =
        steps.stage(
            sorted.get(1),
            "SecureMatch",
            circuit ->
                circuit.write(
                    circuit
                        .bit(filled.get(1))
                        .andNot(
                            FieldCircuit.differ(
                                circuit.bits(filled.get(0)), circuit.bits(sorted.get(1))))));
    return back(sorted, FieldSteps.join(found, FieldSteps.from(2, filled)), source, target);
  }

  /** The fields of the valid source row with the greatest key up to the target row's, or zeros. */
  public List<SharedField> atOrBelow(Source source, SharedField keys, Numbering target) {
    if (source.fields.isEmpty()) {
      return List.of();
    }
    List<SharedField> both = concatenate(source, keys, target);
    SharedField ranks = new RadixSort(steps).ranks(both.get(0));
    List<SharedField> sorted =
        steps.move(
            ranks,
            FieldSteps.join(List.of(FieldSteps.rowNumbers(ranks)), FieldSteps.from(1, both)));
    return back(
        sorted,
        new Scans(steps).fillDown(sorted.get(1), FieldSteps.from(2, sorted)),
        source,
        target);
  }

  /** The keys, the source's flag, and its fields. */
  private List<SharedField> concatenate(Source source, SharedField keys, Numbering target) {
    List<SharedField> first = FieldSteps.join(List.of(source.keys, source.valid), source.fields);
    return steps.concatenate(
        first, source.valid.requireTable().rows(), List.of(keys), target.slots());
  }

  /** The rows' origins, these keys, and then all but the keys of the concatenation. */
  private List<SharedField> sort(SharedField keys, List<SharedField> both) {
    SharedField ranks = new RadixSort(steps).ranks(keys);
    return steps.move(
        ranks,
        FieldSteps.join(List.of(FieldSteps.rowNumbers(ranks), keys), FieldSteps.from(1, both)));
  }

  private List<SharedField> back(
      List<SharedField> sorted, List<SharedField> fields, Source source, Numbering target) {
    return steps.slice(
        steps.move(sorted.get(0), fields), source.valid.requireTable().rows(), target);
  }
}
