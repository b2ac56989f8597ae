package io.twofold.datasets.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import io.twofold.datasets.reveal.Answer;
import io.twofold.spark.format.ResultColumn;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One line of JSON for an answer. */
final class JsonOutput {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().disable(StreamWriteFeature.AUTO_CLOSE_TARGET).build();

  private JsonOutput() {}

  static void print(Answer answer, PrintWriter out) {
    try (JsonGenerator json = FACTORY.createGenerator(out)) {
      json.writeStartObject();
      json.writeFieldName("columns");
      json.writeArray(answer.names().toArray(String[]::new), 0, answer.columns().size());
      json.writeArrayFieldStart("rows");
      for (List<@Nullable Object> row : answer.rows()) {
        writeArray(json, row, answer.columns());
      }
      json.writeEndArray();
      json.writeObjectFieldStart("cost");
      json.writeNumberField("rounds", answer.cost().rounds());
      json.writeNumberField("bytes", answer.cost().bytes());
      json.writeNumberField("dealer_bytes", answer.cost().dealerBytes());
      json.writeNumberField("seconds", answer.cost().seconds());
      json.writeEndObject();
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    out.println();
  }

  private static void writeArray(JsonGenerator json, List<?> cells, List<ResultColumn> columns)
      throws IOException {
    json.writeStartArray();
    for (int i = 0; i < cells.size(); i++) {
      write(json, cells.get(i), columns.get(i));
    }
    json.writeEndArray();
  }

  private static void write(JsonGenerator json, @Nullable Object cell, ResultColumn column)
      throws IOException {
    if (cell == null) {
      json.writeNull();
    } else if (cell instanceof List<?> parts && Answer.isStruct(column)) {
      json.writeStartObject();
      for (int i = 0; i < parts.size(); i++) {
        json.writeFieldName(column.parts().get(i).name());
        write(json, parts.get(i), column.parts().get(i));
      }
      json.writeEndObject();
    } else if (cell instanceof List<?> parts) {
      writeArray(json, parts, column.parts());
    } else if (cell instanceof Boolean truth) {
      json.writeBoolean(truth);
    } else if (CellText.isFiniteNumber(cell)) {
      json.writeNumber(CellText.ofPlain(cell));
    } else {
      json.writeString(CellText.ofPlain(cell));
    }
  }
}
