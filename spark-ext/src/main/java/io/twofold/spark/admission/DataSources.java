package io.twofold.spark.admission;

import io.twofold.protocols.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;

/** The formats and options of a view on plain files. */
final class DataSources {
  static final Set<String> FORMATS = Set.of("csv", "json", "orc", "parquet", "text");

  /** In lower case. Spark hands any other option on to Hadoop, as a setting. */
  private static final Set<String> OPTIONS =
      Set.of(
          "allowbackslashescapinganycharacter",
          "allowcomments",
          "allownonnumericnumbers",
          "allownumericleadingzeros",
          "allowsinglequotes",
          "allowunquotedcontrolchars",
          "allowunquotedfieldnames",
          "charset",
          "chartoescapequoteescaping",
          "columnnameofcorruptrecord",
          "comment",
          "dateformat",
          "datetimerebasemode",
          "delimiter",
          "dropfieldifallnull",
          "emptyvalue",
          "enabledatetimeparsingfallback",
          "encoding",
          "enforceschema",
          "escape",
          "header",
          "ignoreleadingwhitespace",
          "ignoretrailingwhitespace",
          "inferschema",
          "infertimestamp",
          "int96rebasemode",
          "linesep",
          "locale",
          "maxcharspercolumn",
          "maxcolumns",
          "mergeschema",
          "mode",
          "multiline",
          "nanvalue",
          "negativeinf",
          "nullvalue",
          "path",
          "pathglobfilter",
          "positiveinf",
          "preferdate",
          "prefersdecimal",
          "primitivesasstring",
          "quote",
          "recursivefilelookup",
          "samplingratio",
          "sep",
          "timestampformat",
          "timestampntzformat",
          "timezone",
          "unescapedquotehandling",
          "wholetext");

  private DataSources() {}

  static void admitFormat(String format) {
    if (!FORMATS.contains(format.toLowerCase(Locale.ROOT))) {
      throw new Refusal(
          "A party does not read the data source " + format + ".",
          "Use plain files in one of these formats: %s."
              .formatted(String.join(", ", new TreeSet<>(FORMATS))));
    }
  }

  /** Takes each option's key and then its value, and admits the files that they name. */
  static void admitOptions(List<String> keysAndValues, PlainFiles files) {
    for (int i = 0; i < keysAndValues.size(); i += 2) {
      String key = keysAndValues.get(i).toLowerCase(Locale.ROOT);
      if (!OPTIONS.contains(key)) {
        throw new Refusal(
            "A view on plain files cannot have the option " + keysAndValues.get(i) + ".",
            "Give one path, and options that say how the files are parsed, such as header or sep.");
      }
      if (key.equals("path")) {
        files.admit(keysAndValues.get(i + 1));
      }
    }
  }
}
