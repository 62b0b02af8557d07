package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.cache.CacheInventory;
import dev.telestion.common.Quantities;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.OptionValues;
import dev.telestion.launcher.cli.common.Report;
import java.io.Console;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Remove the cached archives that are not running. Keys and remembered signers stay.")
final class CachePruneCommand implements Runnable {
  @Option(
      names = "--older-than",
      paramLabel = "DURATION",
      description = "Only those that have not been used for this long, such as 30d.")
  @Nullable String olderThan;

  @Option(names = "--dry-run", description = "Only show what would be removed.")
  boolean dryRun;

  @Option(names = "--yes", description = "Do not ask first, even on a terminal.")
  boolean yes;

  @Mixin StoreOptions stores;
  @Mixin Report report;

  CachePruneCommand(Invocation invocation) {
    this.report = new Report(invocation);
    this.stores = new StoreOptions(invocation);
  }

  @Override
  public void run() {
    Instant cutOff =
        olderThan == null
            ? Instant.MAX
            : Instant.now()
                .minus(OptionValues.read("--older-than", olderThan, Quantities::duration));
    Predicate<CacheInventory.Item> chosen =
        item -> !item.held() && item.lastUsed().isBefore(cutOff);
    List<CacheInventory.Item> items =
        stores.inCache(cache -> prune(new CacheInventory(cache), chosen));
    CacheListCommand.print(
        report,
        items,
        (dryRun ? "Would remove " : "Removed ") + CacheListCommand.total(items) + ".");
  }

  private List<CacheInventory.Item> prune(
      CacheInventory inventory, Predicate<CacheInventory.Item> chosen) throws IOException {
    List<CacheInventory.Item> found = inventory.list().stream().filter(chosen).toList();
    if (dryRun) {
      return found;
    }
    if (found.isEmpty() || !(yes || isConfirmed(found))) {
      return List.of();
    }
    List<Path> paths = found.stream().map(CacheInventory.Item::path).toList();
    return inventory.prune(chosen.and(item -> paths.contains(item.path())));
  }

  // It asks because a station without a network cannot fetch the archives again.

  private static boolean isConfirmed(List<CacheInventory.Item> items) {
    return Optional.ofNullable(System.console()).map(console -> ask(console, items)).orElse(true);
  }

  private static boolean ask(Console console, List<CacheInventory.Item> items) {
    items.forEach(item -> console.printf("%s%n", item.url()));
    String answer =
        console.readLine(
            "These will need a network to start again. Remove %s? [y/N] ",
            CacheListCommand.total(items));
    return answer != null && answer.strip().matches("(?i)y|yes");
  }
}
