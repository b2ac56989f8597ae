package io.twofold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands that need no other process. In a line, ~ is the test's folder. */
class CommandsTest {
  @TempDir Path root;

  @BeforeEach
  void writeFile() throws IOException {
    Files.writeString(root.resolve("in.csv"), "site,\"a,b\",age\nNorth,1,30\nSouth,2,NA\n");
  }

  private Outcome twofold(String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] args =
        Stream.of(line.split(" ")).map(arg -> arg.replace("~", root + "/")).toArray(String[]::new);
    int status = Twofold.execute(args, new PrintWriter(out), new PrintWriter(err), () -> false);
    return new Outcome(status, out.toString(), err.toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          shar                                                 | Did you mean share?
          share ~in.csv --nmae t                               | Did you mean --name?
          run --table t=~in.csv --sql x --pubic site           | Did you mean --public?
          deal --stok 1g                                       | Did you mean --stock?
          share ~in.csv --name t --dry-run --public sites      | Did you mean 'site'?
          share ~in.csv --name t --dry-run --public u.site     | which no table has
          share ~in.csv --name ../t --dry-run                  | cannot be named
          share ~none.csv --name t --dry-run                   | There is no file
          share ~in.csv --name t                               | --out1 DIR
          share ~in.csv --name t --out1 ~a --out2 ~a/b         | both shares
          share ~in.csv --name t --dry-run --range age=9:1     | is no range
          share ~in.csv --name t --dry-run --range site=1:9    | is a STRING
          share ~in.csv --name t --dry-run --type age=blob     | cannot have the type
          share ~in.csv --name t --dry-run --pseudonym site    | --pseudonym-key
          share ~in.csv --name t --dry-run --public age --category age | Both --public and
          run --table t=~in.csv                                | --sql TEXT or --file
          run --table ~in.csv --sql x                          | NAME=FILE
          run --table t=~in.csv --sql x --out ~in.csv          | --overwrite
          run --table t=~in.csv --sql x --format xml           | --format
          reveal ~ ~                                           | no finished result
          inspect ~                                            | holds no share table
          inspect ~in.csv                                      | holds no share table
          broker --port 70000                                  | no port
          """)
  void refusesInAFewLinesAndWritesNothing(String line, String words) throws IOException {
    Outcome outcome = twofold(line);
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains(words).hasLineCount(2);
    assertThat(outcome.out()).isEmpty();
    try (Stream<Path> files = Files.list(root)) {
      assertThat(files).containsExactly(root.resolve("in.csv"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"run", "share", "keygen", "deal", "reveal", "inspect", "broker"})
  void helpHasAnExample(String command) {
    assertThat(twofold(command + " --help").succeeded()).contains("  twofold " + command + " ");
  }

  @Test
  void aDryRunPrintsWhatSharingDoesAndInspectFindsTheSame() {
    String share = "share ~in.csv --name t --public `a,b`,T.SITE --out1 ~one --out2 ~two";
    String report = twofold(share + " --dry-run").succeeded();
    assertThat(root.resolve("one")).doesNotExist();
    assertThat(report)
        .containsPattern("a,b +INT +EVERY VALUE")
        .containsPattern("age +INT +1 +secret +1 NA")
        .containsPattern("age +INT +within 16 to 32; some NULL");
    assertThat(twofold(share).succeeded()).isEqualTo(report);
    String inspected = twofold("inspect ~two").succeeded();
    assertThat(inspected).startsWith("Party 2's share of the table t");
    assertThat(report).endsWith(inspected.substring(inspected.indexOf("column")));
  }

  @Test
  void overwritingSparesAFolderThatIsNoTable() throws IOException {
    Path thesis = Files.createDirectories(root.resolve("one/t")).resolve("thesis.txt");
    Files.writeString(thesis, "mine");
    Outcome outcome = twofold("share ~in.csv --name t --out1 ~one --out2 ~two --overwrite");
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(thesis).hasContent("mine");
  }

  @Test
  void aFailureLeavesNeitherShareAndShowsItsTraceOnlyWhenAsked() {
    String share = "share ~in.csv --name t --out1 ~one --out2 ~in.csv/two";
    Outcome outcome = twofold(share);
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("Could not write").hasLineCount(2);
    assertThat(root.resolve("one")).doesNotExist();
    assertThat(twofold(share + " --verbose").err()).contains("\tat io.twofold");
  }
}
