package dev.telestion.launcher.cli;

import picocli.CommandLine.Option;

final class JsonOption {
  @Option(names = "--json", description = "Print JSON.")
  boolean wanted;
}
