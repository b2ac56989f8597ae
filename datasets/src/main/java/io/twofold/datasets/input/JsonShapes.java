package io.twofold.datasets.input;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import com.fasterxml.jackson.databind.node.TextNode;
import io.twofold.protocols.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Finds the table in a JSON document: in each shape that pandas writes, or under some key. */
final class JsonShapes {
  private static final int DEPTH = 4;
  private static final List<String> NAME_KEYS =
      List.of("columns", "header", "headers", "fields", "column_names", "cols");
  private static final Set<String> ROW_KEYS =
      Set.of("data", "rows", "records", "results", "result", "value", "values");

  private final String file;

  JsonShapes(String file) {
    this.file = file;
  }

  /** Null if the document is one row. What is given is the value of --json-rows. */
  @Nullable JsonTable find(JsonNode root, @Nullable String given) {
    if (given != null && given.startsWith("/")) {
      JsonTable table = at(root, given);
      if (table == null) {
        throw new Refusal(
            file + " has no table at " + given + ".", "Check --json-rows, as in /result/rows.");
      }
      return table;
    }
    if (root.isArray()) {
      return ofArray(root, root, "", false);
    }
    if (given != null) {
      return chosen(root, given);
    }
    Map<String, JsonNode> lists = new LinkedHashMap<>();
    findListsOfRows(root, "", lists);
    if (lists.size() > 1) {
      throw new Refusal(
          file + " holds several tables.",
          "Choose one with --json-rows, such as %s, or give --json-rows object if it is one row."
              .formatted(lists.keySet().iterator().next()));
    }
    if (lists.size() == 1) {
      String path = lists.keySet().iterator().next();
      String key = path.substring(path.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
      JsonNode parent = root.at(path.substring(0, path.lastIndexOf('/')));
      boolean guessed = !ROW_KEYS.contains(key) && (root.size() > 1 || parent.size() > 1);
      if (!isByColumn(root) || root.size() == 1 || ROW_KEYS.contains(key)) {
        return ofArray(root.at(path), parent, path, guessed);
      }
    }
    return ofObject(root, "");
  }

  private @Nullable JsonTable at(JsonNode root, String path) {
    JsonNode node = root.at(path);
    JsonNode parent = root.at(path.substring(0, path.lastIndexOf('/')));
    return node.isArray() ? ofArray(node, parent, path, false) : ofObject(node, path);
  }

  private @Nullable JsonTable chosen(JsonNode root, String given) {
    if (given.equals("object")) {
      return null;
    }
    if (given.equals("columns") && isByColumn(root)) {
      return ofLists(root, "");
    }
    if (!all(root, JsonNode::isObject)) {
      throw new Refusal(
          "%s is no object of objects, as --json-rows %s says.".formatted(file, given),
          "Leave the flag out, or give the path of its rows, as in --json-rows /data.");
    }
    return ofObjects(root, given.equals("columns"), "");
  }

  /** Arrays of objects or of arrays, but for those that describe the columns or the index. */
  private static void findListsOfRows(JsonNode object, String path, Map<String, JsonNode> found) {
    boolean hasRows = ROW_KEYS.stream().anyMatch(key -> object.path(key).isArray());
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String key = member.getKey();
      JsonNode value = member.getValue();
      String below = path + "/" + key.replace("~", "~0").replace("/", "~1");
      if (hasRows && (NAME_KEYS.contains(key) || key.equals("schema") || key.equals("index"))) {
        continue;
      }
      boolean emptyTable = value.isEmpty() && ROW_KEYS.contains(key) && !isByColumn(object);
      if (value.isArray() && (emptyTable || all(value, JsonNode::isContainerNode))) {
        found.put(below, value);
      } else if (value.isObject() && below.chars().filter(c -> c == '/').count() < DEPTH) {
        findListsOfRows(value, below, found);
      }
    }
  }

  private JsonTable ofArray(JsonNode array, JsonNode parent, String path, boolean guessed) {
    String under = path.isEmpty() ? "" : " under " + path;
    List<String> declared = declaredNames(parent);
    if (all(array, JsonNode::isObject)) {
      List<String> names = innerKeys(array);
      List<List<JsonNode>> rows =
          stream(array).map(row -> names.stream().map(row::path).toList()).toList();
      return new JsonTable(names, rows, "the objects" + under, path, guessed);
    }
    if (stream(array).allMatch(JsonNode::isArray)) {
      List<List<JsonNode>> rows = stream(array).map(row -> stream(row).toList()).toList();
      JsonNode index = parent.path("index");
      if (declared != null
          && index.size() == rows.size()
          && !isCount(stream(index).map(JsonNode::asText).toList())) {
        return withIndex(declared, rows, stream(index).toList(), "the arrays" + under, path);
      }
      return new JsonTable(declared, rows, "the arrays" + under, path, guessed);
    }
    if (all(array, JsonNode::isValueNode)) {
      List<List<JsonNode>> rows = stream(array).map(List::of).toList();
      return new JsonTable(List.of("value"), rows, "a list of values" + under, path, guessed);
    }
    throw new Refusal(
        "The array%s of %s mixes objects, arrays and plain values.".formatted(under, file),
        "Give one object for each row, or the path of the rows, as in --json-rows /1.");
  }

  /** Null if the object is one row. */
  private @Nullable JsonTable ofObject(JsonNode object, String path) {
    if (isByColumn(object)) {
      return ofLists(object, path);
    }
    List<String> outer = keys(object);
    if (all(object, JsonNode::isValueNode) && outer.size() > 1 && areRowLabels(outer)) {
      List<List<JsonNode>> rows = stream(object).map(List::of).toList();
      return withIndex(List.of("value"), rows, texts(outer), "a value for each key", path);
    }
    // A table that is wrapped, as in {"name": "visits", "data": {"id": [1, 2], "x": [3, 4]}}.
    for (String key : outer) {
      boolean wrapper = ROW_KEYS.contains(key) || outer.size() == 1;
      if (wrapper && all(object.get(key), JsonNode::isContainerNode)) {
        return ofObject(object.get(key), path + "/" + key.replace("~", "~0").replace("/", "~1"));
      }
    }
    if (all(object, JsonNode::isObject)) {
      return ofObjects(object, outerKeysAreColumns(object), path);
    }
    long lists = stream(object).filter(value -> value.isArray() && value.size() > 1).count();
    if (lists > 1 || all(object, JsonNode::isArray)) {
      throw new Refusal(
          file
              + " has arrays that may be columns, but not all its values are arrays of one length.",
          "Keep only the columns, or give --json-rows object if the file is one row.");
    }
    return null;
  }

  /** Whether it is {"x": {"0": 1.5, "1": 2.5}}, and not {"0": {"x": 1.5}, "1": {"x": 2.5}}. */
  private boolean outerKeysAreColumns(JsonNode object) {
    List<String> outer = keys(object);
    List<String> inner = innerKeys(object);
    if (inner.isEmpty() || isCount(outer) != isCount(inner)) {
      return inner.isEmpty() || isCount(inner);
    }
    // A column has values of one type, and a row seldom has.
    boolean outerEven = outer.stream().allMatch(key -> isOfOneType(stream(object.get(key))));
    boolean innerEven =
        inner.stream().allMatch(key -> isOfOneType(stream(object).map(each -> each.path(key))));
    if (outerEven != innerEven) {
      return outerEven;
    }
    if (areRowLabels(outer) != areRowLabels(inner)) {
      return areRowLabels(inner);
    }
    throw new Refusal(
        "The outer keys of " + file + " may be its columns or its rows.",
        "Give --json-rows columns or --json-rows index, or --json-rows object if it is one row.");
  }

  private JsonTable ofObjects(JsonNode object, boolean byColumn, String path) {
    List<String> names = byColumn ? keys(object) : innerKeys(object);
    List<String> labels = byColumn ? innerKeys(object) : keys(object);
    List<List<JsonNode>> rows = new ArrayList<>();
    for (String label : labels) {
      rows.add(
          names.stream()
              .map(name -> byColumn ? object.path(name).path(label) : object.path(label).path(name))
              .toList());
    }
    String description = "an object for each " + (byColumn ? "column" : "row");
    return isCount(labels)
        ? new JsonTable(names, rows, description, path, false)
        : withIndex(names, rows, texts(labels), description, path);
  }

  private static JsonTable ofLists(JsonNode object, String path) {
    List<List<JsonNode>> rows =
        IntStream.range(0, object.iterator().next().size())
            .mapToObj(row -> stream(object).map(column -> column.get(row)).toList())
            .toList();
    return new JsonTable(keys(object), rows, "an array for each column", path, false);
  }

  /** Labels of rows are data too, so they become a first column. */
  private static JsonTable withIndex(
      List<String> names,
      List<List<JsonNode>> rows,
      List<JsonNode> labels,
      String description,
      String path) {
    boolean taken = names.stream().anyMatch("index"::equalsIgnoreCase);
    List<String> all =
        Stream.concat(Stream.of(taken ? "_index" : "index"), names.stream()).toList();
    List<List<JsonNode>> labelled =
        IntStream.range(0, rows.size())
            .mapToObj(i -> Stream.concat(Stream.of(labels.get(i)), rows.get(i).stream()).toList())
            .toList();
    return new JsonTable(all, labelled, description, path, false);
  }

  /** The names that stand beside the rows, as strings or as objects with a name. */
  private static @Nullable List<String> declaredNames(JsonNode parent) {
    for (JsonNode holder : List.of(parent, parent.path("schema"))) {
      for (String key : NAME_KEYS) {
        List<JsonNode> names =
            stream(holder.path(key))
                .map(each -> each.isObject() ? each.path("name") : each)
                .toList();
        if (!names.isEmpty() && names.stream().allMatch(JsonNode::isValueNode)) {
          return names.stream().map(JsonNode::asText).toList();
        }
      }
    }
    return null;
  }

  private static boolean isByColumn(JsonNode object) {
    return object.isObject()
        && all(object, JsonNode::isArray)
        && stream(object).map(JsonNode::size).distinct().count() == 1;
  }

  /** Whether the keys are 0, 1, 2 and so on: pandas' default index, which says nothing. */
  private static boolean isCount(List<String> keys) {
    return IntStream.range(0, keys.size()).allMatch(i -> keys.get(i).equals(Integer.toString(i)));
  }

  /** Whether the keys are ids or dates. Years are as often the names of columns. */
  private static boolean areRowLabels(List<String> keys) {
    return keys.stream().allMatch(key -> key.matches("-?\\d[-\\dT:. Z]*"))
        && !keys.stream().allMatch(key -> key.matches("(19|20)\\d\\d"));
  }

  private static boolean isOfOneType(Stream<JsonNode> values) {
    return values
            .map(JsonNode::getNodeType)
            .filter(type -> type != JsonNodeType.NULL && type != JsonNodeType.MISSING)
            .distinct()
            .count()
        <= 1;
  }

  /** False of an empty or plain value. */
  private static boolean all(JsonNode container, Predicate<JsonNode> test) {
    return !container.isEmpty() && stream(container).allMatch(test);
  }

  private static List<String> keys(JsonNode object) {
    return object.properties().stream().map(Map.Entry::getKey).toList();
  }

  private static List<String> innerKeys(JsonNode container) {
    Set<String> keys = new LinkedHashSet<>();
    container.forEach(each -> keys.addAll(keys(each)));
    return List.copyOf(keys);
  }

  private static List<JsonNode> texts(List<String> keys) {
    return keys.stream().<JsonNode>map(TextNode::valueOf).toList();
  }

  private static Stream<JsonNode> stream(JsonNode container) {
    return StreamSupport.stream(container.spliterator(), false);
  }
}
