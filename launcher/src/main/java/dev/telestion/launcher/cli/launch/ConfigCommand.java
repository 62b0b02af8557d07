package dev.telestion.launcher.cli.launch;

import dev.telestion.config.Configuration;
import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.log.PlainText;
import dev.telestion.resolver.plan.Member;
import dev.telestion.resolver.plan.Plan;
import dev.telestion.resolver.plan.ResolveRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Show the effective configuration, and where each value comes from.",
    footer = Configurable.CONFIG_HELP)
public final class ConfigCommand extends PlanCommand {
  @Parameters(paramLabel = "ID", arity = "0..1", description = ID_HELP)
  @Nullable String identifier;

  @Option(
      names = "--all",
      description = "Also show the environment variables that nothing else mentions.")
  boolean all;

  @Option(names = "--show-secrets", description = "Do not mask secrets.")
  boolean showSecrets;

  public ConfigCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  public void run() {
    if (identifier == null) {
      print(options.config(invocation).withoutDescriptors(), List.of());
      return;
    }
    try (Plan plan = plan(identifier, ResolveRequest.Purpose.RESOLVE)) {
      print(
          plan.isStack() ? plan.config() : plan.members().get(0).config(),
          plan.isStack() ? plan.members() : List.of());
    }
  }

  private void print(Configuration common, List<Member> members) {
    if (output.json) {
      Map<String, @Nullable Object> values = view(common).values();
      Map<String, Object> services = new LinkedHashMap<>();
      members.forEach(member -> services.put(member.name(), view(member.config()).values()));
      if (!services.isEmpty()) {
        values.put("services", services);
      }
      invocation.printJson(values);
      return;
    }
    invocation.print(view(common).table());
    for (Member member : members) {
      invocation.out().println("\n[" + PlainText.line(member.name()) + "]");
      invocation.print(view(member.config()).table());
    }
  }

  private ConfigView view(Configuration config) {
    return new ConfigView(config, all, showSecrets);
  }
}
