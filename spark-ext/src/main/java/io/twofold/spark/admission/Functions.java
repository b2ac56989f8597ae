package io.twofold.spark.admission;

import java.util.Optional;
import io.twofold.protocols.Refusal;
import java.util.Set;
/** The built-in functions of Spark's that an analyst may call. They only compute values. */
final class Functions {
  private static final Set<String> GROUPS =
      Set.of(
          "agg_funcs", "array_funcs", "bitwise_funcs", "collection_funcs", "conditional_funcs",
          "conversion_funcs", "csv_funcs", "datetime_funcs", "generator_funcs", "hash_funcs",
          "json_funcs", "lambda_funcs", "map_funcs", "math_funcs", "predicate_funcs",
          "sketch_funcs", "st_funcs", "string_funcs", "struct_funcs", "url_funcs", "variant_funcs",
          "vector_funcs", "window_funcs");

  /** From the groups that also hold functions which call Java or open files. */
  private static final Set<String> NAMES =
      Set.of(
          "aes_decrypt", "aes_encrypt", "assert_true", "bitmap_bit_position",
          "bitmap_bucket_number", "bitmap_count", "equal_null", "hll_sketch_estimate", "hll_union",
          "hmac", "raise_error", "to_xml", "try_aes_decrypt", "typeof", "xpath", "xpath_boolean",
          "xpath_double", "xpath_float", "xpath_int", "xpath_long", "xpath_number", "xpath_short",
          "xpath_string");

  private static final Set<String> TABLE_FUNCTIONS =
      Set.of(
          "range", "explode", "explode_outer", "inline", "inline_outer", "json_tuple", "posexplode",
          "posexplode_outer", "stack", "variant_explode", "variant_explode_outer");

  private Functions() {}

  /** A name that is not built in is the operator's own function, or one of the script's. */
  static void admit(SessionCatalog catalog, String name) {
    Optional<String> group = catalog.groupOfFunction(name);
    if (group.isPresent() && !GROUPS.contains(group.get()) && !NAMES.contains(name)) {
      throw refusal(name);
    }
  }

  static void admitTableFunction(SessionCatalog catalog, String name) {
    if (catalog.isBuiltInTableFunction(name) && !TABLE_FUNCTIONS.contains(name)) {
      throw refusal(name);
    }
  }

  private static Refusal refusal(String name) {
    return new Refusal(
        "A party does not run the function %s, which can read or act on its machine."
            .formatted(name),
        "Write a constant in its place, or use SQL's other functions.");
  }
}
