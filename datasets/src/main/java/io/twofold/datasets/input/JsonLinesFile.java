package io.twofold.datasets.input;

import com.fasterxml.jackson.core.JsonFactory;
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
  private static final JsonFactory FACTORY =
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
  private record Start(long offset, long line) implements Serializable {}

  /** The keys that are met are added to {@code columns}, which all files of the table share. */
  static List<Split> read(InputFile file, TextEncoding encoding, Map<String, Integer> columns)
      throws IOException {
    JsonLinesFile json = new JsonLinesFile(file, encoding);
    List<Start> starts = json.scan(columns);
    Map<String, Integer> known = new LinkedHashMap<>(columns);
    List<Split> splits = new ArrayList<>();
    for (int i = 0; i < starts.size(); i++) {
      Start start = starts.get(i);
      long to = i + 1 < starts.size() ? starts.get(i + 1).offset() : Long.MAX_VALUE;
      splits.add(() -> json.open(start, to, known));
    }
    return splits;
  }

  private List<Start> scan(Map<String, Integer> columns) throws IOException {
    List<Start> starts = new ArrayList<>(List.of(new Start(encoding.markBytes(), 1)));
    // Only the parser of bytes knows offsets in bytes, and it reads only UTF-8.
    boolean cuttable = !file.gzipped() && encoding.name().equals("UTF-8");
    try (JsonParser json =
        cuttable ? FACTORY.createParser(file.open()) : FACTORY.createParser(encoding.open(file))) {
      while (nextObject(json, 1)) {
        long offset = json.currentTokenLocation().getByteOffset();
        boolean due = offset - starts.get(starts.size() - 1).offset() >= InputFile.SPLIT_BYTES;
        if (cuttable && due && json.getParsingContext().getParent().inRoot()) {
          starts.add(new Start(offset, json.currentTokenLocation().getLineNr()));
        }
        while (json.nextToken() == JsonToken.FIELD_NAME) {
          columns.putIfAbsent(json.currentName(), columns.size());
          json.nextToken();
          json.skipChildren();
        }
        if (columns.size() > 4 * Limits.COLUMNS) {
          throw new Refusal(
              file.name() + " has more than " + Limits.COLUMNS + " different keys.",
              "Give each row the same keys.");
        }
      }
    } catch (JsonProcessingException e) {
      throw malformed(e, 1);
    }
    return starts;
  }

  private Cursor open(Start start, long to, Map<String, Integer> columns) throws IOException {
    Reader text = encoding.open(file, start.offset(), to);
    JsonParser json = FACTORY.createParser(text);
    String place = "line # of " + file.name();
    return new Cursor() {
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
          return new SourceRow(place, line, cells);
        } catch (JsonProcessingException | NumberFormatException e) {
          throw notRows(start.line() - 1 + json.currentLocation().getLineNr());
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
      throw notRows(firstLine - 1 + json.currentTokenLocation().getLineNr());
    }
    return token != null;
  }

  /** Jackson's own message would quote the data. */
  private Refusal malformed(JsonProcessingException e, long firstLine) {
    return notRows(e.getLocation() == null ? firstLine : e.getLocation().getLineNr());
  }

  private Refusal notRows(long line) {
    return new Refusal(
        "Line %d of %s is not a whole JSON object with distinct keys.".formatted(line, file.name()),
        "Give one object for each row, with no text of more than %d characters."
            .formatted(Limits.CELL_CHARACTERS));
  }
}
