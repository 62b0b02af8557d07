package dev.telestion.deploy.vertx;

import dev.telestion.deploy.member.OwningService;
import dev.telestion.resolver.loading.ServiceClassLoader;
import dev.telestion.resolver.plan.VerticleClass;
import dev.telestion.resolver.plan.Workload;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the member behind a thread that is not Vert.x's. */
public final class RunningVerticles {
  private record Code(OwningService owner, ClassLoader loader, String mainClass) {}

  private static final Map<VerticleRun, Code> RUNNING = new ConcurrentHashMap<>();

  private RunningVerticles() {}

  static void add(
      VerticleRun run, OwningService owner, ClassLoader loader, Workload.InProcess workload) {
    if (!workload.isBundled() && workload.constructor() instanceof VerticleClass main) {
      RUNNING.put(run, new Code(owner, loader, main.name()));
    }
  }

  static void remove(VerticleRun run) {
    RUNNING.remove(run);
  }

  /** Null unless the failure's frames or the thread's loader point to just one. */
  public static @Nullable OwningService blame(Thread thread, Throwable failure) {
    List<Code> suspects =
        RUNNING.values().stream()
            .filter(
                code ->
                    Stream.of(failure.getStackTrace())
                        .anyMatch(
                            frame ->
                                (frame.getClassName() + "$").startsWith(code.mainClass() + "$")))
            .toList();
    return suspects.size() == 1 ? suspects.get(0).owner() : makerOf(thread);
  }

  /** A thread inherits the loader of the one that has made it. Null if members share that. */
  public static @Nullable OwningService makerOf(Thread thread) {
    ClassLoader loader = thread.getContextClassLoader();
    List<Code> makers =
        loader instanceof ServiceClassLoader
            ? RUNNING.values().stream().filter(code -> code.loader().equals(loader)).toList()
            : List.of();
    return makers.size() == 1 ? makers.get(0).owner() : null;
  }
}
