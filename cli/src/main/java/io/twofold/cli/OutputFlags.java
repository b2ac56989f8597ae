package io.twofold.cli;

import io.twofold.datasets.output.OutputFormat;
import io.twofold.datasets.output.ParquetOutput;
import io.twofold.datasets.reveal.Answer;
import io.twofold.protocols.Failure;
import io.twofold.protocols.Refusal;
import io.twofold.spark.storage.Storage;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.commons.io.FilenameUtils;
import org.apache.commons.lang3.EnumUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where answers go, and in which form. */
final class OutputFlags {
  @Option(
      names = "--format",
      paramLabel = "F",
      description = "One of table (the default), csv, json and html.")
  private @Nullable OutputFormat format;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write a file: Parquet, unless --format or its extension names another form.")
  private @Nullable String out;

  @Option(names = "--overwrite", description = "Replace the --out file if it is there.")
  private boolean overwrite;

  /** Refuses before any work is done for it. */
  void requireRoom(Storage storage) {
    if (out != null) {
      requireRoom(storage, storage.qualify(out));
    }
  }

  void deliver(
      List<Answer> answers, Storage storage, PrintWriter stdout, Consumer<String> notices) {
    answers.forEach(answer -> answer.notices().forEach(notices));
    if (out == null) {
      (format == null ? OutputFormat.TABLE : format).print(answers, stdout);
      if (stdout.checkError()) {
        throw new Failure("Could not write the whole result.", "Check where the output goes.");
      }
      return;
    }
    Map<Path, Storage.Content> files = files(answers, storage.qualify(out));
    files.keySet().forEach(file -> requireRoom(storage, file));
    files.forEach(
        (file, content) -> {
          storage.write(file, content);
          notices.accept("Wrote " + Storage.show(file) + ".");
        });
  }

  private Map<Path, Storage.Content> files(List<Answer> answers, Path file) {
    String extension = FilenameUtils.getExtension(file.getName()).toUpperCase(Locale.ROOT);
    OutputFormat text = format != null ? format : EnumUtils.getEnum(OutputFormat.class, extension);
    if (text != null) {
      StringWriter printed = new StringWriter();
      text.print(answers, new PrintWriter(printed));
      return Map.of(file, to -> to.write(printed.toString().getBytes(StandardCharsets.UTF_8)));
    }
    Map<Path, Storage.Content> files = new LinkedHashMap<>();
    for (int i = 0; i < answers.size(); i++) {
      String numbered = file.getName().replaceFirst("(\\.[^.]*)?$", "-" + (i + 1) + "$0");
      Path each = answers.size() == 1 ? file : new Path(file.getParent(), "./" + numbered);
      files.put(each, new ParquetOutput(answers.get(i))::writeTo);
    }
    return files;
  }

  private void requireRoom(Storage storage, Path file) {
    if (!storage.exists(file)) {
      return;
    }
    if (storage.find(file).stream().anyMatch(FileStatus::isDirectory)) {
      throw new Refusal(Storage.show(file) + " is a folder.", "Give --out the name of a file.");
    }
    if (!overwrite) {
      throw new Refusal(Storage.show(file) + " exists.", "Give --overwrite, or another --out.");
    }
  }
}
