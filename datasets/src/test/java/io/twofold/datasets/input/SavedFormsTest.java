package io.twofold.datasets.input;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A file as people save it gives the same table as a clean one. */
class SavedFormsTest {
  private static final String HEADER = "zip,town (name),fee,day,paid\n";
  private static final String FIRST = "01067,Zürich,1234.5,2024-01-31,true\n";
  private static final String SECOND = "99999,\"a, \"\"b\"\"\",-0.25,2023-12-01,false\n";
  private static final String THIRD = "00501,,,2024-02-29,\n";
  private static final String CLEAN = HEADER + FIRST + SECOND + THIRD;
  private static final ReadTable TABLE =
      new ReadTable(
          List.of("zip STRING", "town (name) STRING", "fee DOUBLE", "day DATE", "paid BOOLEAN"),
          List.of(
              List.of("01067", "Zürich", "1234.5", "2024-01-31", "true"),
              List.of("99999", "a, \"b\"", "-0.25", "2023-12-01", "false"),
              Arrays.asList("00501", null, null, "2024-02-29", null)));
  private static final String JSON =
      """
      {"zip":"01067","town (name)":"Zürich","fee":1234.5,"day":"2024-01-31","paid":true}
      {"fee":-25e-2,"zip":"99999","town (name)":"a, \\"b\\"","day":"2023-12-01","paid":false}
      {"zip":"00501","fee":null,"day":"2024-02-29"}
      """;

  @TempDir Path root;

  private static String partedBy(String delimiter) {
    return CLEAN.replaceAll(",(?! )", delimiter);
  }

  private static String dates(String first, String second, String third) {
    return CLEAN
        .replace("2024-01-31", first)
        .replace("2023-12-01", second)
        .replace("2024-02-29", third);
  }

  private static Named<byte[]> form(String name, String text) {
    return named(name, text.getBytes(UTF_8));
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  static Stream<Named<byte[]>> forms() throws IOException {
    return Stream.of(
        form("clean", CLEAN),
        form("byte-order mark", "\ufeff" + CLEAN),
        named("UTF-16", CLEAN.getBytes(UTF_16)),
        named("UTF-16 with tabs and no mark", partedBy("\t").getBytes(UTF_16LE)),
        named("Windows code page", CLEAN.getBytes(Charset.forName("windows-1252"))),
        named("gzip", gzip(CLEAN)),
        form("separate accents", CLEAN.replace("ü", "u\u0308")),
        form("Windows line ends", CLEAN.replace("\n", "\r\n")),
        form("old Mac line ends", CLEAN.replace("\n", "\r")),
        form("no last line end", CLEAN.strip()),
        form("bars", partedBy("|")),
        form("Excel's hint", "sep=;\n" + partedBy(";")),
        form("stray spaces", partedBy(" , ")),
        form("trailing delimiters", CLEAN.replace("\n", ",\n")),
        form(
            "European numbers",
            partedBy(";").replace("1234.5", "1.234,50\u00a0€").replace("-0.25", "-0,25 €")),
        form(
            "accountants' numbers",
            CLEAN.replace("1234.5", "\"$1,234.50\"").replace("-0.25", "($0.25)")),
        form("exponents", CLEAN.replace("1234.5", "1.2345E+03")),
        form("words for NULL", CLEAN.replace("00501,,,", "00501,NA,N/A,")),
        form("capitals", CLEAN.replace("true", "TRUE").replace("false", "False")),
        form("day first", dates("31.01.2024", "1.12.2023", "29.02.2024")),
        form("month first", dates("1/31/2024", "12/1/2023", "2/29/2024")),
        form("month names", dates("31 Jan 2024", "\"December 1, 2023\"", "29-FEB-2024")),
        form("a title", "Fees, by town\nExported,today\n\n" + CLEAN),
        form("a title from a sheet", "Fees,,,,\n,,,,\n" + CLEAN + ",,,,\n"),
        form("empty rows", HEADER + "\n" + FIRST + "  \n,,,,\n" + SECOND + THIRD + "\n\n"),
        form("JSON Lines", JSON),
        form("a JSON array", "[" + JSON.strip().replace("\n", ",\n") + "]"),
        named("JSON Lines in gzip", gzip(JSON)));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void readsTheSameTable(byte[] form) throws IOException {
    assertThat(ReadTable.of(Files.write(root.resolve("saved [1].txt"), form))).isEqualTo(TABLE);
  }

  @Test
  void readsAFolderAndAGlobAndMatchesColumnsByName() throws IOException {
    Files.writeString(root.resolve("part-1.csv"), HEADER + FIRST + SECOND);
    Files.write(
        root.resolve("part-2.csv.gz"), gzip("DAY;zip;fee;paid;town (name)\n2024-02-29;00501;;;\n"));
    Files.writeString(root.resolve("_SUCCESS"), "");
    assertThat(ReadTable.of(root)).isEqualTo(TABLE);
    Files.writeString(root.resolve("notes.txt"), "Not data");
    assertThat(ReadTable.of(root.resolve("part-*"))).isEqualTo(TABLE);
  }

  @Test
  void readsAWorkbookAsItIsShown() throws IOException {
    Path file = root.resolve("book.xlsx");
    try (OutputStream out = Files.newOutputStream(file);
        Workbook book = new Workbook(out, "test", "1.0")) {
      book.newWorksheet("Read me").value(0, 0, "Synthetic fees");
      Worksheet sheet = book.newWorksheet("Fees");
      sheet.value(0, 1, "Fees by town");
      String[] names = HEADER.strip().split(",");
      for (int i = 0; i < names.length; i++) {
        sheet.value(2, 1 + i, names[i]);
      }
      for (int i = 0; i < TABLE.rows().size(); i++) {
        List<String> row = TABLE.rows().get(i);
        sheet.value(3 + i, 1, Integer.valueOf(row.get(0)));
        sheet.style(3 + i, 1).format("00000").set();
        sheet.value(3 + i, 4, LocalDate.parse(row.get(3)));
        sheet.style(3 + i, 4).format("dd/mm/yy").set();
        if (row.get(1) != null) {
          sheet.value(3 + i, 2, row.get(1));
          sheet.value(3 + i, 3, Math.nextUp(Double.parseDouble(row.get(2))));
          sheet.style(3 + i, 3).format("[Red]0.00\" dollars\"").set();
          sheet.value(3 + i, 5, Boolean.valueOf(row.get(4)));
        }
      }
    }
    assertThat(ReadTable.of(file)).isEqualTo(TABLE);
  }
}
