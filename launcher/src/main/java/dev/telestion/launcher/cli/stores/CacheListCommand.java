package dev.telestion.launcher.cli.stores;

import dev.telestion.archives.cache.CacheInventory;
import dev.telestion.archives.releases.Release;
import dev.telestion.common.Quantities;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.Report;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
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
        Stream.concat(items.stream().flatMap(CacheListCommand::lines), Stream.of(summary))
            .toList());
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
        item.running().isEmpty() ? item.sha256() : item.running().get(0),
        "newest",
        item.sha256(),
        "lastStarted",
        item.started(),
        "bytes",
        item.bytes(),
        "lastUsed",
        lastUsed(item),
        "inUse",
        !item.running().isEmpty());
  }

  /** A line for each version that runs, and one for the newest if that is another. */
  private static Stream<String> lines(CacheInventory.Item item) {
    List<String> lines = new ArrayList<>();
    item.running().forEach(sha256 -> lines.add(line(item, sha256, lines.isEmpty()) + "  (in use)"));
    if (lines.isEmpty()) {
      lines.add(line(item, item.sha256(), /* withSize= */ true));
    } else if (item.sha256() != null && !item.running().contains(item.sha256())) {
      lines.add(line(item, item.sha256(), /* withSize= */ false) + "  (fetched, not running)");
    }
    return lines.stream();
  }

  private static String line(CacheInventory.Item item, @Nullable String sha256, boolean withSize) {
    return "%-12s  %10s  %s  %s"
        .formatted(
            sha256 == null ? "-" : Release.shortName(sha256),
            withSize ? Quantities.describeSize(item.bytes()) : "",
            lastUsed(item),
            item.url());
  }

  private static Instant lastUsed(CacheInventory.Item item) {
    return item.lastUsed().truncatedTo(ChronoUnit.SECONDS);
  }
}
