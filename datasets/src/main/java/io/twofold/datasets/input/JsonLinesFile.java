package io.twofold.datasets.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.twofold.datasets.source.Cursor;
import io.twofold.datasets.source.SourceRow;
import io.twofold.datasets.source.Split;
import io.twofold.datasets.value.Limits;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.io.Reader;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON objects, one after another or in one array. Their keys are the columns. */
record JsonLinesFile(InputFile file, TextEncoding encoding) implements Serializable {
  static final JsonFactory FACTORY =
      new ObjectMapper(
              JsonFactory.builder()
                  .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .streamReadConstraints(
                      StreamReadConstraints.builder()
                          .maxStringLength(Limits.CELL_CHARACTERS)
                          .build())
                  .build())
          .getFactory();

  /** Where a split starts. */
  private record Start(long offset, long line, long rowsBefore) implements Serializable {}

  /**
   * What a first pass finds.
   *
   * @param byLine whether each object starts on its own line, so that a line can name it
   * @param nested the first key that holds an object or a list
   */
  private record Scan(List<Start> starts, boolean byLine, @Nullable String nested) {}

  /** The keys that are met are added to {@code columns}, which all files of the table share. */
  static Grid.Origin read(
      InputFile file, TextEncoding encoding, Map<String, Integer> columns, List<String> warnings)
      throws IOException {
    JsonLinesFile json = new JsonLinesFile(file, encoding);
    Scan scan = json.scan(columns);
    List<Start> starts = scan.starts();
    boolean byLine = scan.byLine();
    if (scan.nested() != null) {
      warnings.add(
          "The key '%s' of %s holds nested JSON, which was read as one text for each outer object."
                  .formatted(scan.nested(), file.name())
              + " If the rows or columns are inside it, flatten the file first.");
    }
    Map<String, Integer> known = new LinkedHashMap<>(columns);
    List<Split> splits = new ArrayList<>();
    for (int i = 0; i < starts.size(); i++) {
      Start start = starts.get(i);
      long to = i + 1 < starts.size() ? starts.get(i + 1).offset() : Long.MAX_VALUE;
      splits.add(() -> json.open(start, to, known, byLine));
    }
    return new Grid.Origin(file, byLine ? "line" : "row", splits);
  }

  private Scan scan(Map<String, Integer> columns) throws IOException {
    List<Start> starts = new ArrayList<>(List.of(new Start(encoding.markBytes(), 1, 0)));
    boolean byLine = true;
    long line = 0;
    long rows = 0;
    String nested = null;
    // Only the parser of bytes knows offsets in bytes, and it reads only UTF-8.
    boolean cuttable = !file.gzipped() && encoding.name().equals("UTF-8");
    try (JsonParser json =
        cuttable ? FACTORY.createParser(file.open()) : FACTORY.createParser(encoding.open(file))) {
      while (nextObject(json, 1)) {
        byLine &= json.currentTokenLocation().getLineNr() > line;
        line = json.currentTokenLocation().getLineNr();
        long offset = json.currentTokenLocation().getByteOffset();
        boolean due = offset - starts.get(starts.size() - 1).offset() >= InputFile.SPLIT_BYTES;
        if (cuttable && due && json.getParsingContext().getParent().inRoot()) {
          starts.add(new Start(offset, line, rows));
        }
        rows++;
        while (json.nextToken() == JsonToken.FIELD_NAME) {
          columns.putIfAbsent(json.currentName(), columns.size());
          String key = json.currentName();
          if (skipValue(json) && nested == null) {
            nested = key;
          }
        }
        if (columns.size() > 4 * Limits.COLUMNS) {
          throw tooManyKeys(file);
        }
      }
    } catch (JsonProcessingException e) {
      throw malformed(file, e);
    }
    return new Scan(starts, byLine, nested);
  }

  /** Passes a key's value, and returns whether it is an object or a list. */
  private static boolean skipValue(JsonParser json) throws IOException {
    boolean nested = json.nextToken().isStructStart();
    json.skipChildren();
    return nested;
  }

  private Cursor open(Start start, long to, Map<String, Integer> columns, boolean byLine)
      throws IOException {
    Reader text = encoding.open(file, start.offset(), to);
    JsonParser json = FACTORY.createParser(text);
    String place = (byLine ? "line" : "row") + " # of " + file.name();
    return new Cursor() {
      private long rows = start.rowsBefore();

      @Override
      public @Nullable SourceRow next() throws IOException {
        try {
          if (!nextObject(json, start.line())) {
            return null;
          }
          long line = start.line() - 1 + json.currentTokenLocation().getLineNr();
          @Nullable Object[] cells = new Object[columns.size()];
          while (json.nextToken() == JsonToken.FIELD_NAME) {
            Integer column = columns.get(json.currentName());
            Object cell = readCell(json);
            if (column != null) {
              cells[column] = cell;
            }
          }
          return new SourceRow(place, byLine ? line : ++rows, cells);
        } catch (JsonProcessingException | NumberFormatException e) {
          throw notRows(file, start.line() - 1 + json.currentLocation().getLineNr());
        }
      }

      @Override
      public void close() throws IOException {
        json.close();
      }
    };
  }

  /** A nested value is kept as its JSON text. */
  private static @Nullable Object readCell(JsonParser json) throws IOException {
    JsonToken token = json.nextToken();
    if (token.isStructStart()) {
      return json.readValueAsTree().toString();
    }
    if (token.isNumeric() && !json.isNaN()) {
      return json.getDecimalValue();
    }
    return token == JsonToken.VALUE_NULL ? null : json.getText();
  }

  private boolean nextObject(JsonParser json, long firstLine) throws IOException {
    JsonToken token = json.nextToken();
    while (token == JsonToken.END_ARRAY
        || (token == JsonToken.START_ARRAY && json.getParsingContext().getParent().inRoot())) {
      token = json.nextToken();
    }
    if (token != null && token != JsonToken.START_OBJECT) {
      throw new Refusal(
          "Line %d of %s has a value that is no object, among objects that are rows."
              .formatted(firstLine - 1 + json.currentTokenLocation().getLineNr(), file.name()),
          "Give one object for each row, or the path of the rows, as in --json-rows /1.");
    }
    return token != null;
  }

  /** Jackson's own message would quote the data. */
  static Refusal malformed(InputFile file, Exception e) {
    JsonLocation place = e instanceof JsonProcessingException json ? json.getLocation() : null;
    return notRows(file, place == null ? 1 : place.getLineNr());
  }

  static Refusal tooManyKeys(InputFile file) {
    return new Refusal(
        file.name() + " has more than " + Limits.COLUMNS + " different keys.",
        "Give each row the same keys.");
  }

  private static Refusal notRows(InputFile file, long line) {
    return new Refusal(
        "Line %d of %s is not a whole JSON object with distinct keys.".formatted(line, file.name()),
        "Give one object for each row, with no text of more than %d characters."
            .formatted(Limits.CELL_CHARACTERS));
  }
}
