package dev.telestion.launcher.cli;

import dev.telestion.common.UsageException;
import dev.telestion.launcher.cli.common.Invocation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = "Print the completion script for a shell.",
    footer = "%nIn ~/.bashrc:  source <(telestion completion bash)")
final class CompletionCommand implements Runnable {
  @Parameters(paramLabel = "SHELL", description = "bash or zsh.")
  String shell = "";

  private final Invocation invocation;

  CompletionCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public void run() {
    if (!shell.equals("bash") && !shell.equals("zsh")) {
      throw new UsageException("There is no completion for \"" + shell + "\". Name bash or zsh.");
    }
    invocation.out().print(Commands.completion());
  }
}
