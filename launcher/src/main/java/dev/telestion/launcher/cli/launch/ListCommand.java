package dev.telestion.launcher.cli.launch;

import dev.telestion.common.BadInputException;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.JsonOption;
import dev.telestion.launcher.cli.common.Table;
import dev.telestion.resolver.lookup.JsonResource;
import dev.telestion.resolver.lookup.ServicePath;
import dev.telestion.resolver.model.DescriptorReader;
import dev.telestion.resolver.model.Findings;
import dev.telestion.resolver.model.Identifier;
import dev.telestion.resolver.plan.Resolver;
import dev.telestion.resolver.spi.Runtimes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "List the services on the service path, or the keys of one.")
public final class ListCommand implements Runnable {
  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "A service, or a descriptor file, whose keys to show.")
  @Nullable String service;

  @Mixin JsonOption output = new JsonOption();
  @Mixin ServicePathOption servicePath = new ServicePathOption();

  private final Invocation invocation;

  public ListCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public void run() {
    if (service != null) {
      showKeys(service.replaceFirst("^service:", ""));
      return;
    }
    ServicePath path = new ServicePath(servicePath.entries());
    List<Map<String, @Nullable Object>> services = new ArrayList<>();
    for (String name : path.serviceNames()) {
      path.findService(name).flatMap(file -> describe(name, file)).ifPresent(services::add);
    }
    if (output.json) {
      invocation.printJson(services);
      return;
    }
    Table table = new Table();
    services.forEach(
        service -> table.row("service:" + service.get("name"), service.get("description")));
    invocation.print(table);
  }

  private void showKeys(String name) {
    Resolver resolver =
        new Resolver(
            servicePath.entries(),
            invocation.environment(),
            named -> {
              throw new IllegalStateException("No archive is opened");
            },
            Runtimes.NONE);
    ServiceKeys keys =
        new ServiceKeys(
            name,
            resolver.describe(
                name.endsWith(".json")
                    ? new Identifier.DescriptorFile(name)
                    : Identifier.parse("service:" + name)));
    if (output.json) {
      invocation.printJson(keys.json());
    } else {
      keys.print(invocation);
    }
  }

  private static Optional<Map<String, @Nullable Object>> describe(String name, JsonResource file) {
    try {
      Object content = file.readJson();
      // npm's package.json has a "main" too, and a config file may have "services".
      if (!DescriptorReader.isDescriptor(content) || name.equals("package")) {
        return Optional.empty();
      }
      Findings findings = new Findings();
      String description = DescriptorReader.read(content, file.name(), findings).description();
      Map<String, @Nullable Object> service = new LinkedHashMap<>();
      service.put("name", name);
      service.put("description", description);
      service.put("file", file.name());
      return findings.errors().isEmpty()
          ? Optional.of(service)
          : leaveOut(name, findings.errors().iterator().next());
    } catch (BadInputException e) {
      return leaveOut(name, e.getMessage());
    }
  }

  private static <T> Optional<T> leaveOut(String name, @Nullable String reason) {
    LoggerFactory.getLogger(ListCommand.class).warn("Left out {}: {}", name, reason);
    return Optional.empty();
  }
}
