package dev.telestion.deploy.vertx;

import dev.telestion.common.HiddenField;
import dev.telestion.deploy.member.OwningService;
import io.vertx.core.Closeable;
import io.vertx.core.Context;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Vertx;
import io.vertx.core.impl.ContextInternal;
import io.vertx.core.impl.Deployment;
import io.vertx.core.impl.VertxInternal;
import io.vertx.core.spi.VerticleFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The tree of deployments, which Vert.x keeps but does not show. */
public final class DeploymentTree {
  private static final Map<String, HiddenField> FIELDS = new ConcurrentHashMap<>();

  /** Vert.x keeps the options object with the deployment, so it can carry the owner. */
  static final class OwnedOptions extends DeploymentOptions {
    private final OwningService owner;
    private final EventLoopPool.@Nullable Lease loops;

    OwnedOptions(
        DeploymentOptions options, OwningService owner, EventLoopPool.@Nullable Lease loops) {
      super(options);
      // The copy constructor leaves it out.
      setClassLoader(options.getClassLoader());
      this.owner = owner;
      this.loops = loops;
    }
  }

  private DeploymentTree() {}

  public static @Nullable OwningService ownerOf(@Nullable Context context) {
    OwnedOptions options = ownedOptions(context);
    return options == null ? null : options.owner;
  }

  static EventLoopPool.@Nullable Lease loopsOf(@Nullable Context context) {
    OwnedOptions options = ownedOptions(context);
    return options == null ? null : options.loops;
  }

  private static @Nullable OwnedOptions ownedOptions(@Nullable Context context) {
    Deployment deployment =
        context instanceof ContextInternal internal ? internal.getDeployment() : null;
    while (deployment != null) {
      if (deployment.deploymentOptions() instanceof OwnedOptions options) {
        return options;
      }
      deployment = read(deployment, "parent");
    }
    return null;
  }

  /** The options that the context's verticle was deployed with. */
  public static DeploymentOptions optionsOf(Context context) {
    return ((ContextInternal) context).getDeployment().deploymentOptions();
  }

  public static void reportException(Context context, Throwable failure) {
    ((ContextInternal) context).reportException(failure);
  }

  /** The hook runs when the verticle is undeployed, and also when it is killed. */
  public static void onClose(Context context, Closeable hook) {
    ((ContextInternal) context).addCloseHook(hook);
  }

  public static void onClose(Vertx vertx, Closeable hook) {
    ((VertxInternal) vertx).addCloseHook(hook);
  }

  /** The contexts of a deployment and of all below it. */
  static List<Context> contextsOf(Deployment deployment) {
    List<Context> contexts = new ArrayList<>(deployment.getContexts());
    Set<Deployment> children = read(deployment, "children");
    children.forEach(child -> contexts.addAll(contextsOf(child)));
    return contexts;
  }

  /** The factories for identifiers without a known prefix. */
  public static List<VerticleFactory> defaultFactories(Vertx vertx) {
    return read(read(vertx, "verticleManager"), "defaultFactories");
  }

  @SuppressWarnings("TypeParameterUnusedInFormals")
  private static <T> T read(Object holder, String name) {
    return FIELDS.computeIfAbsent(name, key -> HiddenField.of(holder.getClass(), name)).get(holder);
  }
}
