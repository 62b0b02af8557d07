package dev.telestion.config;

import dev.telestion.common.KeyMaterial;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds and masks the secrets of one configuration. */
public final class SecretValues {
  private final List<Layer> layers;
  private final List<SchemaNode> roots;

  /** Texts that an expansion has built from a secret, or has put under the key of one. */
  private final Set<String> expanded;

  SecretValues(List<Layer> layers, List<ConfigSchema> schemas, Set<String> expanded) {
    this.expanded = expanded;
    this.layers = layers;
    this.roots = schemas.stream().map(ConfigSchema::root).toList();
  }

  /** The value, which stands at the path, with every secret in it masked. */
  public @Nullable Object mask(List<String> path, @Nullable Object value) {
    List<SchemaNode> nodes = roots;
    for (String key : path) {
      nodes = step(nodes, key);
    }
    return maskValue(value, nodes, isSecretKey(path), found -> {});
  }

  boolean isSecretKey(List<String> path) {
    List<SchemaNode> nodes = roots;
    boolean secret = false;
    for (String key : path) {
      nodes = step(nodes, key);
      secret |= Secrets.isSecretName(key) || isWriteOnly(nodes);
    }
    return secret;
  }

  /**
   * The secret texts of every layer, overridden ones too, so that logs can be kept free of them.
   */
  public Set<String> texts() {
    return texts(Collections.newSetFromMap(new IdentityHashMap<>()));
  }

  /**
   * The same, but for the objects and arrays in the set, which other members share and have
   * searched.
   */
  public Set<String> texts(Set<Object> searched) {
    Set<String> texts = new HashSet<>();
    for (Layer layer : layers) {
      collect(layer.values(), roots, /* secret= */ false, texts, searched);
    }
    return texts;
  }

  private void collect(
      @Nullable Object value,
      List<SchemaNode> nodes,
      boolean secret,
      Set<String> texts,
      Set<Object> searched) {
    if (!(value instanceof Map || value instanceof List)) {
      Object unused = maskValue(value, nodes, secret, texts::add);
    } else if (secret
        || !expanded.isEmpty()
        || !nodes.stream().allMatch(SchemaNode::isEmpty)
        || searched.add(value)) {
      List<SchemaNode> known = nodes.stream().filter(node -> !node.isEmpty()).toList();
      if (value instanceof Map<?, ?> object) {
        object.forEach(
            (key, inner) -> {
              List<SchemaNode> below = step(known, key.toString());
              collect(
                  inner,
                  below,
                  secret || Secrets.isSecretName(key.toString()) || isWriteOnly(below),
                  texts,
                  searched);
            });
      } else {
        int index = 0;
        for (Object element : (List<?>) value) {
          int position = index++;
          List<SchemaNode> below = known.stream().map(node -> node.item(position)).toList();
          collect(element, below, secret || isWriteOnly(below), texts, searched);
        }
      }
    }
  }

  private @Nullable Object maskValue(
      @Nullable Object value, List<SchemaNode> nodes, boolean secret, Consumer<String> found) {
    Map<String, @Nullable Object> object = JsonValues.asObject(value);
    if (object != null) {
      Map<String, @Nullable Object> masked = new LinkedHashMap<>();
      for (Map.Entry<String, @Nullable Object> entry : object.entrySet()) {
        List<SchemaNode> inner = step(nodes, entry.getKey());
        boolean hidden = secret || Secrets.isSecretName(entry.getKey()) || isWriteOnly(inner);
        masked.put(
            Secrets.redactUrls(entry.getKey()), maskValue(entry.getValue(), inner, hidden, found));
      }
      return masked;
    }
    if (value instanceof List<?> array) {
      List<@Nullable Object> masked = new ArrayList<>();
      for (Object element : array) {
        List<SchemaNode> inner = nodes.stream().map(node -> node.item(masked.size())).toList();
        masked.add(maskValue(element, inner, secret || isWriteOnly(inner), found));
      }
      return masked;
    }
    if (value != null && (secret || (!expanded.isEmpty() && expanded.contains(value.toString())))) {
      found.accept(value.toString());
      return Secrets.MASK;
    }
    return value instanceof String text ? maskText(text, nodes, found) : value;
  }

  private Object maskText(String text, List<SchemaNode> nodes, Consumer<String> found) {
    // An object given as one environment variable has its secrets inside the text.
    Object inner = text.startsWith("{") ? JsonValues.readAs("object", text).orElse(null) : null;
    if (inner == null && KeyMaterial.isIn(text)) {
      found.accept(text);
      return Secrets.MASK;
    } else if (inner == null) {
      Secrets.urlPasswords(text).forEach(found);
      return Secrets.redactUrls(text);
    }
    Object masked = maskValue(inner, nodes, /* secret= */ false, found);
    return inner.equals(masked) ? text : JsonOutput.compact(masked);
  }

  private static List<SchemaNode> step(List<SchemaNode> nodes, String key) {
    return nodes.isEmpty() ? nodes : nodes.stream().map(node -> node.property(key)).toList();
  }

  private static boolean isWriteOnly(List<SchemaNode> nodes) {
    return !nodes.isEmpty() && nodes.stream().anyMatch(SchemaNode::isWriteOnly);
  }
}
