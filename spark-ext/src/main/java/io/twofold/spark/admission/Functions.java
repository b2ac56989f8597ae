package io.twofold.spark.admission;

import io.twofold.protocols.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The built-in functions of Spark's that an analyst may call. They only compute values. */
final class Functions {
  private static final Set<String> GROUPS =
      Set.of(
          "agg_funcs",
          "array_funcs",
          "bitwise_funcs",
          "collection_funcs",
          "conditional_funcs",
          "conversion_funcs",
          "csv_funcs",
          "datetime_funcs",
          "generator_funcs",
          "hash_funcs",
          "json_funcs",
          "lambda_funcs",
          "map_funcs",
          "math_funcs",
          "predicate_funcs",
          "sketch_funcs",
          "st_funcs",
          "string_funcs",
          "struct_funcs",
          "url_funcs",
          "variant_funcs",
          "vector_funcs",
          "window_funcs");

  /** From the groups that also hold functions which call Java or open files. */
  private static final Set<String> NAMES =
      Set.of(
          "aes_decrypt",
          "aes_encrypt",
          "assert_true",
          "bitmap_bit_position",
          "bitmap_bucket_number",
          "bitmap_count",
          "equal_null",
          "hll_sketch_estimate",
          "hll_union",
          "hmac",
          "raise_error",
          "to_xml",
          "try_aes_decrypt",
          "typeof",
          "xpath",
          "xpath_boolean",
          "xpath_double",
          "xpath_float",
          "xpath_int",
          "xpath_long",
          "xpath_number",
          "xpath_short",
          "xpath_string");

  private static final Set<String> TABLE_FUNCTIONS =
      Set.of(
          "range",
          "explode",
          "explode_outer",
          "inline",
          "inline_outer",
          "json_tuple",
          "posexplode",
          "posexplode_outer",
          "stack",
          "variant_explode",
          "variant_explode_outer");

  private static final Set<String> SCHEMA_READERS = Set.of("from_csv", "from_json");
  private static final Set<String> SCHEMA_WRITERS = Set.of("schema_of_csv", "schema_of_json");
  private static final Pattern SCHEMA_IN_SQL = Pattern.compile("(?s)\\s*[\\p{L}\\w`].*");

  private Functions() {}

  /** A name that is not built in is the operator's own function, or one of the script's. */
  static void admit(SessionCatalog catalog, String name) {
    Optional<String> group = catalog.groupOfFunction(name);
    if (group.isPresent() && !GROUPS.contains(group.get()) && !NAMES.contains(name)) {
      throw refusal(name);
    }
  }

  /** Spark also takes a schema as JSON, which can name a class to load. */
  static void admitSchema(String function, List<SyntaxNode> arguments) {
    if (SCHEMA_READERS.contains(function) && arguments.size() > 1 && !isInSql(arguments.get(1))) {
      throw new Refusal(
          "The schema of " + function + " must be written out in SQL.",
          "Give a text such as 'a INT, b STRING', or call schema_of_json or schema_of_csv.");
    }
  }

  private static boolean isInSql(SyntaxNode schema) {
    return switch (schema.kind()) {
      case "Literal" -> SCHEMA_IN_SQL.matcher(String.join("", schema.texts("value"))).matches();
      case "UnresolvedFunction" ->
          SCHEMA_WRITERS.contains(
              String.join(".", schema.texts("nameParts")).toLowerCase(Locale.ROOT));
      default -> false;
    };
  }

  static void admitNewName(String name) {
    if (SCHEMA_WRITERS.contains(name)) {
      throw new Refusal("A script cannot replace " + name + ".", "Give the function another name.");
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
