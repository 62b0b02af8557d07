package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.cache.CacheInventory;
import dev.telestion.common.Quantities;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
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
    List<CacheInventory.Item> items = stores.inCache(cache -> new CacheInventory(cache).list());
    print(
        report,
        items,
        items.isEmpty() ? "The cache holds no archive." : "In the cache: " + total(items) + ".");
  }

  static void print(Report report, List<CacheInventory.Item> items, String summary) {
    report.print(
        items.stream().map(CacheListCommand::json).toList(),
        Stream.concat(items.stream().map(CacheListCommand::line), Stream.of(summary)).toList());
  }

  static String total(List<CacheInventory.Item> items) {
    return items.size()
        + (items.size() == 1 ? " archive, " : " archives, ")
        + Quantities.describeSize(items.stream().mapToLong(CacheInventory.Item::bytes).sum());
  }

  private static Map<String, @Nullable Object> json(CacheInventory.Item item) {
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

  private static String line(CacheInventory.Item item) {
    String sha256 = item.sha256();
    return "%-12s  %10s  %s  %s%s"
        .formatted(
            sha256 == null ? "-" : sha256.substring(0, 12),
            Quantities.describeSize(item.bytes()),
            lastUsed(item),
            item.url(),
            item.inUse() ? "  (in use)" : "");
  }

  private static Instant lastUsed(CacheInventory.Item item) {
    return item.lastUsed().truncatedTo(ChronoUnit.SECONDS);
  }
}
