package io.twofold.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Stack;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/**
 * Reads the values of a flag up to the next flag. Picocli's own way takes a misspelt flag for one
 * more value, and SQL may itself start with two dashes.
 */
final class SeveralValues implements IParameterConsumer {
  @Override
  @SuppressWarnings("JdkObsolete") // Picocli's interface has the Stack.
  public void consumeParameters(Stack<String> args, ArgSpec flag, CommandSpec command) {
    List<String> before = flag.getValue();
    List<String> values = new ArrayList<>(before == null ? List.of() : before);
    int count = values.size();
    while (!args.isEmpty() && !args.peek().matches("(?s)--?[a-zA-Z][-\\w]*(=.*)?")) {
      values.add(args.pop());
    }
    if (values.size() == count) {
      throw new ParameterException(
          command.commandLine(), ((OptionSpec) flag).longestName() + " needs a value.");
    }
    flag.setValue(values);
  }
}
