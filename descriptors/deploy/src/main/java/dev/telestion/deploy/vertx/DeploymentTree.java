package dev.telestion.deploy.vertx;

import dev.telestion.deploy.member.OwningService;
import io.vertx.core.Closeable;
import io.vertx.core.Context;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Vertx;
import io.vertx.core.impl.ContextInternal;
import io.vertx.core.impl.Deployment;
import io.vertx.core.impl.VertxInternal;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The tree of deployments, which Vert.x keeps but does not show. */
public final class DeploymentTree {
  private static final Field PARENT = field("parent");
  private static final Field CHILDREN = field("children");

  /** Vert.x keeps the options object with the deployment, so it can carry the owner. */
  static final class OwnedOptions extends DeploymentOptions {
    private final OwningService owner;

    OwnedOptions(DeploymentOptions options, OwningService owner) {
      super(options);
      // The copy constructor leaves it out.
      setClassLoader(options.getClassLoader());
      this.owner = owner;
    }
  }

  private DeploymentTree() {}

  public static @Nullable OwningService ownerOf(@Nullable Context context) {
    Deployment deployment =
        context instanceof ContextInternal internal ? internal.getDeployment() : null;
    while (deployment != null) {
      if (deployment.deploymentOptions() instanceof OwnedOptions options) {
        return options.owner;
      }
      deployment = (Deployment) read(PARENT, deployment);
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
    if (read(CHILDREN, deployment) instanceof Set<?> children) {
      children.forEach(child -> contexts.addAll(contextsOf((Deployment) child)));
    }
    return contexts;
  }

  private static @Nullable Object read(Field field, Deployment deployment) {
    try {
      return field.get(deployment);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }

  private static Field field(String name) {
    try {
      Field field =
          Class.forName("io.vertx.core.impl.DeploymentManager$DeploymentImpl")
              .getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This version of Vert.x keeps its deployments differently", e);
    }
  }
}
