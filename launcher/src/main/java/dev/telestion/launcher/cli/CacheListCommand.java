package dev.telestion.launcher.cli;

import dev.telestion.descriptors.cache.Inventory;
import dev.telestion.descriptors.storage.Sizes;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "List the cached archives.")
final class CacheListCommand implements Runnable {
  @Mixin StoreOptions stores;
  @Mixin Report report;

  CacheListCommand(Invocation invocation) {
    this.report = new Report(invocation);
    this.stores = new StoreOptions(invocation);
  }

  @Override
  public void run() {
    List<Inventory.Item> items = stores.inCache(cache -> new Inventory(cache).list());
    print(
        report,
        items,
        items.isEmpty() ? "The cache holds no archive." : "In the cache: " + total(items) + ".");
  }

  static void print(Report report, List<Inventory.Item> items, String summary) {
    report.print(
        items.stream().map(CacheListCommand::json).toList(),
        Stream.concat(items.stream().map(CacheListCommand::line), Stream.of(summary)).toList());
  }

  static String total(List<Inventory.Item> items) {
    return items.size()
        + (items.size() == 1 ? " archive, " : " archives, ")
        + Sizes.describe(items.stream().mapToLong(Inventory.Item::bytes).sum());
  }

  private static Map<String, @Nullable Object> json(Inventory.Item item) {
    return Report.object(
        "url",
        item.url(),
        "sha256",
        item.sha256(),
        "lastStarted",
        item.started(),
        "bytes",
        item.bytes(),
        "lastUsed",
        lastUsed(item),
        "inUse",
        item.inUse());
  }

  private static String line(Inventory.Item item) {
    String sha256 = item.sha256();
    return "%-12s  %10s  %s  %s%s"
        .formatted(
            sha256 == null ? "-" : sha256.substring(0, 12),
            Sizes.describe(item.bytes()),
            lastUsed(item),
            item.url(),
            item.inUse() ? "  (in use)" : "");
  }

  private static Instant lastUsed(Inventory.Item item) {
    return item.lastUsed().truncatedTo(ChronoUnit.SECONDS);
  }
}
