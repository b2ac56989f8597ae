package io.twofold.datasets.input;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.RowStep;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.value.Limits;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A JSON file that holds a table in another shape than a sequence of objects. It is held in memory
 * while it is read. {@link JsonShapes} finds the table.
 */
record JsonDocument(InputFile file, TextEncoding encoding, @Nullable String given)
    implements Serializable {
  private static final ObjectMapper MAPPER =
      new ObjectMapper(JsonLinesFile.FACTORY.copy())
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

  /** Null if the file is a sequence of objects, each of them a row. */
  static @Nullable Grid read(
      InputFile file, TextEncoding encoding, ReadOptions options, boolean alone)
      throws IOException {
    JsonDocument json = new JsonDocument(file, encoding, options.jsonRows());
    JsonTable table = json.isSequenceOfObjects() ? null : json.table();
    if (table == null) {
      return null;
    }
    if (!alone && table.guessed()) {
      throw new Refusal(
          file.name() + " may be one row, or hold " + table.description() + ".",
          "Give --json-rows " + table.flag() + " for the latter, or --json-rows object.");
    }
    LineRanges skipped = options.skippedLines().in(file);
    List<String> names = table.names();
    RowStep body = row -> skipped.contains(row.number()) ? null : row;
    if (names == null) {
      Header header;
      try (Cursor rows = json.rows(table)) {
        boolean headless = options.headerLine() == null && table.startsWithValues();
        header = Header.find(rows, file, headless ? options.withoutHeader() : options);
      }
      names = header.names();
      body = header.body(skipped, false);
    }
    if (names.isEmpty()) {
      throw file.hasNoTable();
    }
    List<String> warnings = new ArrayList<>(encoding.warnings(file));
    if (table.guessed()) {
      warnings.add(
          "%s was read as %s, and its other keys were left out. If it is one row, give"
                  .formatted(file.name(), table.description())
              + " --json-rows object.");
    }
    if (table.rows().stream().flatMap(List::stream).anyMatch(JsonNode::isContainerNode)) {
      warnings.add(
          "Some values of %s are nested JSON, and were read as text.".formatted(file.name())
              + " If the rows or columns are inside them, flatten the file first.");
    }
    return new Grid(
        names.stream().map(Cells::asName).toList(),
        List.of(new Grid.Origin(file, "row", List.of(json::open)).through(body)),
        "JSON, as " + table.description(),
        null,
        warnings);
  }

  /** It reads no further than the first object. */
  private boolean isSequenceOfObjects() throws IOException {
    try (JsonParser json = MAPPER.createParser(encoding.open(file))) {
      JsonToken first = json.nextToken();
      if (first == JsonToken.START_ARRAY) {
        JsonToken second = json.nextToken();
        return second == JsonToken.END_ARRAY || (second == JsonToken.START_OBJECT && given == null);
      }
      boolean lines = given == null && Set.of("jsonl", "ndjson").contains(file.extension());
      return first != JsonToken.START_OBJECT || lines || json.skipChildren().nextToken() != null;
    } catch (JsonProcessingException e) {
      throw JsonLinesFile.malformed(file, e);
    }
  }

  /** Arrays that follow one another, a row to a line, count as one array of them. */
  private @Nullable JsonTable table() throws IOException {
    ArrayNode values = MAPPER.createArrayNode();
    try (JsonParser json = MAPPER.createParser(encoding.open(file))) {
      while (json.nextToken() != null) {
        values.add(MAPPER.<JsonNode>readTree(json));
      }
    } catch (JsonProcessingException | NumberFormatException e) {
      throw JsonLinesFile.malformed(file, e);
    }
    JsonTable table =
        new JsonShapes(file.name()).find(values.size() == 1 ? values.get(0) : values, given);
    if (table != null && table.names() != null && table.names().size() > 4 * Limits.COLUMNS) {
      throw JsonLinesFile.tooManyKeys(file);
    }
    return table;
  }

  private Cursor open() throws IOException {
    JsonTable table = table();
    if (table == null) {
      throw file.hasNoTable();
    }
    return rows(table);
  }

  private Cursor rows(JsonTable table) {
    Iterator<List<JsonNode>> rows = table.rows().iterator();
    String place = "row # of " + file.name();
    return new Cursor() {
      private long number;

      @Override
      public @Nullable SourceRow next() {
        if (!rows.hasNext()) {
          return null;
        }
        SourceRow row =
            new SourceRow(place, ++number, rows.next().stream().map(JsonDocument::cell).toArray());
        List<String> names = table.names();
        if (names != null && row.width() != names.size()) {
          throw new Refusal(
              "The table has %d columns, but %s has %d values."
                  .formatted(names.size(), row.place(), row.width()),
              "Give each row a value or null for each column.");
        }
        return row;
      }
    };
  }

  /** A nested value is kept as its JSON text. */
  private static @Nullable Object cell(JsonNode value) {
    if (value.isNull() || value.isMissingNode()) {
      return null;
    }
    if (value.isNumber() && !(value.isDouble() && !Double.isFinite(value.doubleValue()))) {
      return value.decimalValue();
    }
    return value.isContainerNode() ? value.toString() : value.asText();
  }
}
