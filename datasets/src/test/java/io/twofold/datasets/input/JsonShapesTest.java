package io.twofold.datasets.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.twofold.datasets.source.Input.Wanted.Role;
import io.twofold.protocols.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A table is the same table in each shape that JSON gives it. Here ' stands for a quote. */
class JsonShapesTest {
  private static final String OBJECTS = "[{'id':7,'x':1.5},{'id':8,'x':null}]";
  private static final String ARRAYS = "[[7,1.5],[8,null]]";

  @TempDir Path root;

  private Path file(String text) throws IOException {
    return Files.writeString(root.resolve("in.json"), text.replace('\'', '"'));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        OBJECTS,
        "{'id':{'0':7,'1':8},'x':{'1':null,'0':1.5}}",
        "{'0':{'id':7,'x':1.5},'1':{'id':8}}",
        "{'id':[7,8],'x':[1.5,null]}",
        "{'columns':['id','x'],'index':[0,1],'data':" + ARRAYS + "}",
        "{'columns':['id','x'],'data':" + ARRAYS + "}",
        "{'schema':{'fields':[{'name':'id'},{'name':'x'}],'primaryKey':[]},'data':" + OBJECTS + "}",
        "{'fields':[{'name':'id'},{'name':'x'}],'rows':" + ARRAYS + "}",
        "{'visits':" + OBJECTS + "}",
        "{'count':2,'tags':['a'],'visits':" + OBJECTS + "}",
        "{'ok':true,'result':{'records':" + OBJECTS + "}}",
        "{'name':'visits','data':{'id':[7,8],'x':[1.5,null]}}",
        "{'visits':{'id':{'0':7,'1':8},'x':{'0':1.5,'1':null}}}",
        "[['id','x'],[7,1.5],[8,null]]",
        "['id','x']\n[7,1.5]\n[8,null]\n"
      })
  void readsTheSameTable(String text) throws IOException {
    assertThat(ReadTable.of(file(text)))
        .isEqualTo(
            new ReadTable(
                List.of("id INT", "x DOUBLE"),
                List.of(List.of("7", "1.5"), Arrays.asList("8", null))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [[7,1.5],[8,NaN]]                                   | [_c0 INT, _c1 DOUBLE]           | 2
          {'x':{'3':1,'9':5},'y':{'3':2,'9':4}}               | [index INT, x INT, y INT]       | 2
          {'a':{'s':'u','x':1},'b':{'s':'v','x':5}}           | [index STRING, s STRING, x INT] | 2
          {'s':{'a':'u','b':'v'},'x':{'a':1,'b':5}}           | [index STRING, s STRING, x INT] | 2
          {'columns':['x'],'index':['a','b'],'data':[[1],[5]]} | [index STRING, x INT]          | 2
          {'0':1.5,'1':2.5}                                   | [index INT, value DOUBLE]       | 2
          {'id':{},'lab':{}}                                  | [id STRING, lab STRING]         | 0
          {'id':[],'lab':[]}                                  | [id STRING, lab STRING]         | 0
          {'columns':['id','lab'],'index':[],'data':[]}       | [id STRING, lab STRING]         | 0
          {'schema':{'fields':[{'name':'lab'}]},'data':[]}    | [lab STRING]                    | 0
          [['id','lab']]                                      | [id STRING, lab STRING]         | 0
          {'id':7,'tags':['a','b']}                           | [id INT, tags STRING]           | 1
          """)
  void keepsLabelsAndEmptyTables(String text, String columns, int rows) throws IOException {
    ReadTable table = ReadTable.of(file(text));
    assertThat(table.columns()).hasToString(columns);
    assertThat(table.rows()).hasSize(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'a':{'x':1,'y':5,'z':9},'b':{'x':2,'y':4,'z':7}} | columns | 3
          {'a':{'x':1,'y':5,'z':9},'b':{'x':2,'y':4,'z':7}} | index   | 2
          {'a':{'x':1,'y':5,'z':9},'b':{'x':2,'y':4,'z':7}} | object  | 1
          {'a':[{'x':1}],'b':[{'x':2},{'x':5}]}             | /b      | 2
          {'a':[1],'b':[2,5]}                               | object  | 1
          [{'page':1},[{'x':2},{'x':5}]]                    | /1      | 2
          {'name':'t','id':[1,2],'x':[2,5]}                 | object  | 1
          """)
  void asksWhereTheShapeIsOpen(String text, String flag, int rows) throws IOException {
    Path file = file(text);
    assertThatThrownBy(() -> ReadTable.of(file))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("--json-rows");
    assertThat(ReadTable.of(file, Flags.jsonRows(flag), null).rows()).hasSize(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a.json  | {'data':[{'x':1}]} {'data':[{'x':5}]} | nested JSON
          a.jsonl | {'x':{'0':1,'1':5}}                   | nested JSON
          a.json  | {'data':[{'cells':{'x':1}}]}          | nested JSON
          a.json  | {'id':7,'visits':[{'x':1},{'x':5}]}   | --json-rows object
          a.txt   | id  x~7 1.5~8   2                     | --delimiter
          a.csv   | id^x~7^1.5                            | --delimiter
          """)
  void warnsOfATableThatMayBeInsideACell(String name, String text, String words)
      throws IOException {
    Path file = Files.writeString(root.resolve(name), text.replace('\'', '"').replace('~', '\n'));
    assertThat(ReadTable.source(file, ReadOptions.DETECT, null, Role.MEASURE).warnings())
        .singleElement()
        .asString()
        .contains(words);
  }

  @Test
  void refusesARowOfAnotherLength() throws IOException {
    Path file = file("{'columns':['id','x'],'data':[[1,2],[3]]}");
    assertThatThrownBy(() -> ReadTable.of(file)).hasMessageContaining("row 2 of in.json has 1");
  }
}
