package dev.telestion.launcher.cli;

import dev.telestion.config.Quantities;
import dev.telestion.descriptors.cache.Inventory;
import java.time.Instant;
import java.util.List;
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
                .minus(ArchiveOptions.read("--older-than", olderThan, Quantities::duration));
    Predicate<Inventory.Item> chosen = item -> !item.inUse() && item.lastUsed().isBefore(cutOff);
    List<Inventory.Item> items =
        stores.inCache(
            cache ->
                dryRun
                    ? new Inventory(cache).list().stream().filter(chosen).toList()
                    : new Inventory(cache).prune(chosen));
    CacheListCommand.print(
        report,
        items,
        (dryRun ? "Would remove " : "Removed ") + CacheListCommand.total(items) + ".");
  }
}
