package io.twofold.cli;

import io.twofold.cli.launch.Child;
import io.twofold.cli.launch.Home;
import io.twofold.cli.launch.Job;
import io.twofold.cli.launch.Submission;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A thin wrapper over spark-submit. Its flags are the job's own, read from the job's class, so a
 * mistake is refused before a JVM is started and a new flag needs no change here.
 */
final class SubmitCommand implements Callable<Integer> {
  private static final String MASTER = "--master";
  private static final String CONF = "--conf";

  private final Job job;
  private final CommandSpec spec = CommandSpec.wrapWithoutInspection(this);

  private SubmitCommand(Job job) {
    this.job = job;
  }

  static CommandLine of(Job job, Class<?> flags, String... examples) {
    CommandSpec own = new CommandLine(flags).getCommandSpec();
    CommandSpec spec = new SubmitCommand(job).spec;
    spec.usageMessage().description(own.usageMessage().description()).sortOptions(false);
    spec.usageMessage().footer(examples);
    for (OptionSpec flag : own.options()) {
      if (!List.of(MASTER, CONF).contains(flag.longestName())) {
        spec.addOption(asText(flag));
      }
    }
    spec.addOption(
        OptionSpec.builder(MASTER)
            .paramLabel("URL")
            .type(String.class)
            .description("The Spark master (default local[*]).")
            .build());
    spec.addOption(
        OptionSpec.builder(CONF)
            .paramLabel("KEY=VALUE...")
            .type(List.class)
            .parameterConsumer(new SeveralValues())
            .description("Settings for spark-submit.")
            .build());
    return new CommandLine(spec);
  }

  /** The same flag with its values left as they were typed, for the job to judge. */
  private static OptionSpec asText(OptionSpec flag) {
    OptionSpec.Builder copy =
        OptionSpec.builder(flag.names())
            .description(flag.description())
            .paramLabel(flag.paramLabel())
            .required(flag.required() && flag.group() == null)
            .hidden(flag.hidden())
            .usageHelp(flag.usageHelp());
    if (flag.arity().max() == 0) {
      return copy.type(boolean.class).build();
    }
    return flag.isMultiValue()
        ? copy.type(List.class).parameterConsumer(new SeveralValues()).build()
        : copy.type(String.class).build();
  }

  @Override
  public Integer call() throws InterruptedException {
    List<String> arguments = new ArrayList<>();
    for (OptionSpec flag : spec.options()) {
      Object value = flag.getValue();
      if (value == null || List.of(MASTER, CONF).contains(flag.longestName())) {
        continue;
      }
      if (value instanceof Boolean given) {
        arguments.addAll(given ? List.of(flag.longestName()) : List.of());
      } else {
        List<?> values = value instanceof List<?> several ? several : List.of(value);
        values.forEach(each -> arguments.add(flag.longestName() + "=" + each));
      }
    }
    List<String> settings = Objects.requireNonNullElse(spec.findOption(CONF).getValue(), List.of());
    Submission submission =
        new Submission(
            job, spec.findOption(MASTER).getValue(), Submission.parseSettings(settings), arguments);
    try (Child child = Child.start(submission.toProcess(Home.current()).inheritIO())) {
      return exitStatus(child.await());
    }
  }

  /** The jobs end with 0, 1 or 2; any other status is spark-submit's or a signal's. */
  static int exitStatus(int status) {
    return status == 0 || status == 2 ? status : 1;
  }
}
