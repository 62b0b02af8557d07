package dev.telestion.launcher.cli.common;

import picocli.CommandLine.Option;

public final class JsonOption {
  @Option(names = "--json", description = "Print JSON.")
  public boolean json;
}
